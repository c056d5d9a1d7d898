"""Emergency lighting from the panel."""

import bpy
import numpy as np
import pytest
from building import solid
from panel_steps import luminaires, ops, out_of_date, reopen
from shapely import box as rect
from test_live import Loop

from luxinverse.blender import live
from luxinverse.blender.read.scene import read_model
from luxinverse.blender.state import results
from luxinverse.blender.state.settings import brief_from_scene, brief_to_scene
from luxinverse.blender.write import escape_marks, false_colour, generated, signs
from luxinverse.cli import main
from tests.building.plans import door
from tests.escape.floors import brief_for, with_doors


def build(model):
    for name, members in model.objects.items():
        corners = model.vertices[model.triangles[members]].reshape(-1, 3)
        solid(name, corners, np.arange(len(corners)).reshape(-1, 3).tolist())


@pytest.fixture
def settings(context):
    """A corridor with an outer door at each end."""
    build(with_doors([rect(0, 0, 12, 2)], [door(-0.1, 1, along="y"), door(12.1, 1, along="y")]))
    brief_to_scene(context, brief_for())
    own = context.scene.luxinverse
    own.visibility, own.goal.alternatives = "cpu", 2
    return own


def design():
    scene = bpy.context.scene
    return results.stored(scene).designs[results.shown_index(scene)]


def dedicated():
    return [obj for obj in luminaires() if obj.luxinverse.layer == "emergency"]


def test_optimize_places_dark_luminaires_and_signs_and_keeps_only_the_locked(settings, context, tmp_path):
    triangles = len(read_model(context).triangles)
    ops.optimize()
    settings = reopen(tmp_path / "saved.blend")
    escape = design().emergency
    assert escape.feasible and len(dedicated()) == len(escape.luminaires) > 1 and not out_of_date()
    assert all((obj.data.energy == 0) == (obj in dedicated()) for obj in luminaires())
    placed = sorted(obj.location[:] for obj in generated.objects(context.scene, signs.ROLE))
    assert np.allclose(placed, sorted(sign.position for sign in escape.signs), atol=1e-4) and placed
    assert len(read_model(context).triangles) == triangles
    for number in reversed(range(len(settings.optimized.designs))):
        ops.show_design(number=number)
        assert len(luminaires()) == len(design().installed) and not out_of_date()

    kept, moved = (obj for obj in dedicated() if 0 < obj.location.x < 12)
    kept.location.xy, moved.location.xy = (5.25, 0.5), (5.25, 1.5)
    kept.luxinverse.locked, name = True, kept.name
    ops.optimize()
    assert [obj.name for obj in dedicated() if obj.location.x == 5.25] == [name]
    assert design().emergency.feasible and not out_of_date()

    settings.emergency.enabled = False
    assert out_of_date() == "The settings changed."
    ops.optimize()
    assert [obj.name for obj in dedicated()] == [name] and not generated.objects(context.scene, signs.ROLE)
    assert not out_of_date()


def test_calculate_judges_what_is_placed_and_adds_nothing(settings):
    ops.optimize()
    dedicated()[0].luxinverse.layer = "general"
    assert "Luminaires" in out_of_date()
    ops.calculate()
    assert design().emergency.feasible and not out_of_date(), "an emergency product is for emergencies"
    bpy.data.batch_remove(dedicated())
    ops.calculate()
    assert not (design().emergency.feasible or dedicated() or out_of_date())
    ops.optimize_rooms()
    assert design().emergency.feasible and not out_of_date()


def test_general_luminaires_keep_their_emergency_share(settings):
    own = settings.emergency
    own.luminaires, own.use_share, own.share = "general", True, 0.2
    ops.optimize()
    combined = [obj for obj in luminaires() if obj.luxinverse.emergency]
    assert combined and all(obj.luxinverse.emergency == pytest.approx(0.2) and obj.data.energy for obj in combined)
    count = len(design().emergency.luminaires)
    ops.calculate()
    assert design().emergency.feasible and len(design().emergency.luminaires) == count and not out_of_date()
    combined[0].luxinverse.emergency = 0
    assert "Luminaires" in out_of_date()


def test_exits_start_from_the_inferred_ones_and_all_marks_are_objects(settings, context):
    def exits():
        assert "exits" in out_of_date()
        ops.calculate()
        return sorted(round(one.position[0]) for one in design().emergency.exits)

    ops.find_ways_out()
    assert false_colour.shows_emergency(context.scene) and not luminaires()
    triangles = len(read_model(context).triangles)
    context.scene.cursor.location = 6, 2, 1
    ops.add_exit()
    assert exits() == [0, 6, 12]
    context.object.location.x = 8
    assert exits() == [0, 8, 12]
    context.object.name = "A door"
    assert not out_of_date()
    bpy.ops.object.delete()
    context.scene.cursor.location = 12, 1, 1
    ops.mark_escape(kind="closed")
    assert exits() == [0]

    context.scene.cursor.location = 3, 0.5, 0
    for kind in "equipment", "high_risk", "routes":
        ops.mark_escape(kind=kind)
    context.object.location.x += 1
    assert exits() == [0]
    asked = brief_from_scene(context, locked_only=True).emergency
    assert asked.equipment == asked.high_risk == ((3, 0.5, 0),) and asked.routes == (((4, 0.5, 0), (7, 0.5, 0)),)
    assert any(not route.inferred for route in design().emergency.routes)
    assert len(read_model(context).triangles) == triangles

    escape_marks.remove(escape_marks.objects(context.scene))
    assert exits() == [0, 12]
    ops.edit_exits()
    assert len(context.selected_objects) == 2


def test_the_view_shows_the_emergency_scene_and_live_follows_it(settings, context):
    def brightest():
        (sheet,) = (obj for obj in false_colour.sheets_of(context.scene) if obj.name.startswith("Lux on zones"))
        return max(one.value for one in sheet.data.attributes["lux"].data)

    ops.optimize()
    normal = brightest()
    settings.daylight.view = "emergency"
    assert brightest() == pytest.approx(max(zone.maximum for zone in design().emergency.zones))
    assert all(face.normal.z > 0 for face in bpy.data.objects["Escape plan"].data.polygons) and not out_of_date()
    assert min(face.normal.z for face in bpy.data.objects["Lux on surfaces"].data.polygons) > 0.5, "no wall hides it"

    loop = Loop()
    for obj in dedicated():
        obj.location.x = 1
    loop.until(lambda: settings.shown == results.CALCULATED)
    live.stop()
    assert not design().emergency.feasible and false_colour.shows_emergency(context.scene)
    settings.daylight.view = "electric"
    assert brightest() == pytest.approx(normal, rel=0.05) and "Escape plan" not in bpy.data.objects


@pytest.mark.parametrize(("command", "set_up"), [("optimize", False), ("optimize", True), ("calculate", True)])
def test_the_flag_ticks_it_and_leaves_everything_placed(settings, context, tmp_path, command, set_up):
    settings.emergency.enabled = False
    if not set_up:
        settings.rooms.clear()
    reopen(tmp_path / "model.blend")
    options = ["--emergency", "--standard", "basic", "--out", str(tmp_path), "--visibility", "cpu"]
    assert main([command, str(tmp_path / "model.blend"), *options]) == (0 if command == "optimize" else 3)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "result.blend"))
    assert context.scene.luxinverse.emergency.enabled and not out_of_date()
    assert len(dedicated()) == len(design().emergency.luminaires) > 0
