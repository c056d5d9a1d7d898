"""Open Model, and the panel's settings for a drawing."""

import shutil
import zipfile
from dataclasses import replace

import bpy
import numpy as np
import pytest
from building import room
from dxf_samples import sheet

from luxinverse.blender.job import status
from luxinverse.blender.read.ifc_source import link_paths, source_path
from luxinverse.blender.read.importers import open_model
from luxinverse.blender.read.scene import read_model
from luxinverse.blender.state import plans, rooms
from luxinverse.blender.state.settings import brief_to_scene
from luxinverse.design.brief import brief_for_rooms
from luxinverse.plan.settings import PlanSettings

ops = bpy.ops.luxinverse
DATA = ("scenes", "objects", "meshes", "materials", "collections")


def listed(context):
    """By name: the level and the height, and where it starts along X."""
    shapes = {row.name: rooms.shape(row) for row in context.scene.luxinverse.building.rooms}
    return {
        name: pytest.approx((one.floor_z, one.height_m, one.rings[0][:, 0].min()), abs=0.02)
        for name, one in shapes.items()
    }


def contents():
    return [set(getattr(bpy.data, kind)) for kind in DATA]


def test_a_drawing_opens_as_a_new_scene_with_its_rooms_and_the_users_catalogue(context, tmp_path):
    own, mine = context.scene, room()
    own.luxinverse.catalogue.add().path = str(tmp_path)
    assert ops.open_model(filepath=str(sheet(tmp_path / "Flat.DXF", (0, ["Office", "Kitchen"])))) == {"FINISHED"}
    assert context.scene.name == "Flat" and set(own.objects) == set(mine)
    assert listed(context) == {"Office": (0, 2.7, 0), "Kitchen": (0, 2.7, 4.2)}, status.message
    plan = plans.active(context.scene)
    assert plan.layers["A-WALL"].taken_for == "walls" and plan.notes and not plans.is_pending(plan)
    walls = plans.lines_of(context.scene, plan, plan.layers.find("A-WALL"))
    assert np.ptp(walls.reshape(-1, 3), axis=0) == pytest.approx((8.6, 5.4, 0), abs=1e-3)
    assert [source.path for source in context.scene.luxinverse.catalogue] == [str(tmp_path)]


def test_storeys_stack_line_up_and_keep_the_users_settings_when_raised_again(context, tmp_path):
    (project := tmp_path / "project").mkdir()
    ops.open_model(
        filepath=str(sheet(project / "sheet.dxf", (0, ["Office", "Kitchen", "Lab"]), (40_000, ["Attic", "Den"])))
    )
    model = context.scene.luxinverse.model
    model.plans[0].drawing = "2"
    ops.raise_plans()
    assert set(listed(context)) == {"Attic", "Den"}
    model.plans[0].drawing = "guess"
    ops.raise_plans()
    assert listed(context)["Attic"] == (0, 2.7, 40), "side by side"
    context.scene.luxinverse.building.rooms["Den"].room_type = "lecture_hall"
    ops.stack_storey()
    start = rooms.shape(context.scene.luxinverse.building.rooms["Attic"]).rings[0][:, 0].min()
    assert min(abs(start), abs(start - 4.2)) < 0.02, "over the first two rooms or the last two"
    assert listed(context)["Office"] == (0, 2.7, 0) and listed(context)["Attic"] == (3, 2.7, start)

    assert context.scene.luxinverse.building.rooms["Den"].preset == "lecture_hall"

    attic = context.scene.luxinverse.building.rooms["Attic"]
    attic.room_type, attic.label = "classroom", "Studio"
    ceiling = next(obj for obj in model.plans[0].collection.objects if "Ceiling" in obj.name)
    context.scene.luxinverse.mounts.add().object, name = ceiling, ceiling.name
    ceiling.hide_set(True)
    bpy.ops.wm.save_as_mainfile(filepath=str(project / "job.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(shutil.move(project, tmp_path / "moved") / "job.blend"))

    lower, upper = context.scene.luxinverse.model.plans
    assert not plans.is_pending(lower)
    lower.use_height, lower.height, upper.use_shift, upper.shift = True, 4, True, (-20, 0)
    assert plans.is_pending(lower)
    ops.raise_plans()
    assert listed(context)["Office"] == (0, 4, 0) and listed(context)["Studio"] == (4.3, 2.7, 20)
    assert context.scene.luxinverse.building.rooms["Studio"].preset == "classroom"
    assert context.scene.luxinverse.mounts[0].object.name == name and bpy.data.objects[name].hide_get()
    assert read_model(context).drawn["Storey 2"].shift_m == pytest.approx((-20, 0))
    assert not [mesh for mesh in bpy.data.meshes if not mesh.users]

    ops.remove_storey()
    assert set(listed(context)) == {"Office", "Kitchen", "Lab"} and len(context.scene.luxinverse.rooms) == 1


def test_several_drawings_stack_in_the_order_of_their_names(context, tmp_path):
    for number, name in (10, "Attic"), (2, "Office"):
        sheet(tmp_path / f"Floor {number}.dxf", (1000 * number, [name, f"Store {number}"]))
    ops.open_model(directory=str(tmp_path), files=[{"name": "Floor 10.dxf"}, {"name": "Floor 2.dxf"}])
    assert listed(context)["Office"] == (0, 2.7, 2) and listed(context)["Attic"] == (3, 2.7, 2)


def test_a_drawing_with_no_rooms_stays_in_view_to_be_set_right_or_traced(context, tmp_path):
    ops.open_model(filepath=str(sheet(tmp_path / "flat.dxf", (0, ["Office", "Kitchen"]))))
    plan = plans.active(context.scene)
    for layer in plan.layers:
        layer.role = "ignored"
    ops.raise_plans()
    assert plan.refusal and not listed(context) and len(plans.lines_of(context.scene, plan))
    for layer in plan.layers:
        layer.role = "walls" if layer.name == "A-WALL" else "guess"
    ops.raise_plans()
    assert not plan.refusal and set(listed(context)) == {"Office", "Kitchen"}

    plan.raised = False
    ops.raise_plans()
    ops.add_room(points="[[0, 0], [4, 5]]", name="Traced", room_type="classroom")
    plan.unit = "cm"
    ops.raise_plans()
    (traced,) = context.scene.luxinverse.building.rooms
    assert (traced.name, traced.preset, traced.area_m2) == ("Traced", "classroom", pytest.approx(2000))


def test_a_drawing_that_a_brief_has_raised_can_be_raised_again_in_the_panel(context, tmp_path):
    path = sheet(tmp_path / "sheet.dxf", (0, ["Office", "Kitchen"]), (40_000, ["Attic", "Den"]))
    asked = PlanSettings(walls=("*wall",), within=((30, -5), (60, 10)), height=3.5)
    open_model(path, plan=asked)
    brief_to_scene(context, replace(brief_for_rooms(), scene=str(path), plan=asked))
    count, plan = len(context.scene.objects), plans.active(context.scene)
    assert plans.settings_of(plan) == replace(asked, unit="mm") and not plans.is_pending(plan)
    ops.raise_plans()
    assert listed(context) == {"Attic": (0, 3.5, 40), "Den": (0, 3.5, 44.2)}
    assert len(context.scene.objects) == count and "A-WALL" in plan.layers


def test_a_drawing_that_has_gone_changes_nothing(context, tmp_path):
    ops.open_model(filepath=str(path := sheet(tmp_path / "flat.dxf", (0, ["Office", "Kitchen"]))))
    path.unlink()
    before = contents()
    assert ops.raise_plans() == {"FINISHED"}
    plans.active(context.scene).unit = "cm"
    with pytest.raises(RuntimeError, match=r"flat\.dxf"):
        ops.raise_plans()
    assert contents() == before and len(listed(context)) == 2


def test_of_several_ifc_files_that_with_the_walls_is_the_model_and_the_others_are_links(context, tmp_path):
    samples = pytest.importorskip("ifc_samples")
    services = samples.Sample()
    services.add("IfcDuctSegment", "Duct", ((0, 1, 2.2), (4, 1.3, 2.5)))
    services.save(tmp_path / "a services.ifc")
    with zipfile.ZipFile(tmp_path / "house.ifczip", "w") as archive:
        archive.writestr("house.ifc", samples.house().file.to_string())
    ops.open_model(directory=str(tmp_path), files=[{"name": "a services.ifc"}, {"name": "house.ifczip"}])
    assert source_path(context.scene).name == "house.ifczip" and set(listed(context)) == {"Office", "WC"}
    ops.link_models(filepath=str(tmp_path / "a services.ifc"))
    assert link_paths(context.scene) == [tmp_path / "a services.ifc"]
    assert sum("Duct" in obj.name for obj in context.scene.objects) == 1


@pytest.mark.parametrize("name", ["letter.ifc", "letter.dxf", "letter.dwg", "letter.ifczip", "letter.txt", "gone.dxf"])
def test_a_file_that_cannot_be_read_is_named_and_leaves_the_blend_as_it_was(context, tmp_path, name):
    room()
    if name.startswith("letter"):
        (tmp_path / name).write_text("Dear Sir")
    scene, before = context.scene, contents()
    with pytest.raises(RuntimeError, match=name) as refusal:
        ops.open_model(
            directory=str(tmp_path), files=[{"name": name}, {"name": sheet(tmp_path / "a.dxf", (0, "AB")).name}]
        )
    assert contents() == before and context.scene == scene and "Traceback" not in str(refusal.value)
