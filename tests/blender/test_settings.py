"""The panel's properties and the brief say the same."""

import shutil
from dataclasses import fields, replace

import bpy
import pytest
from building import box, edit, room, select_faces
from panel_steps import mark, ops, own_catalogue, reopen, small_office

from luxinverse.blender.read.scene import read_model
from luxinverse.blender.state.settings import brief_from_scene, brief_to_scene
from luxinverse.design.brief import Brief, Correction, Emergency, Goal, Mount, RoomRule, Zone
from luxinverse.design.standards.presets import PRESETS
from luxinverse.errors import InputError


def brief_of(context):
    return brief_from_scene(context, locked_only=True)


def unusual_brief(folder):
    where = {"vertex_group": "Part", "within": ((0.1, 0.2, -0.3), (4.7, 3.3, 2.9))}
    mount = Mount(object="Ceiling", facing="down", spacing=0.7, drop=0.3, rotations=(22.5, -45.0), **where)
    products = {"kinds": ("panel", "linear"), "mounting": "pendant", "cct": (3000.0, 3500.0), "cri": 90.0}
    mount = replace(mount, hang_at=2.3, ceiling_type="slab", module_origin=(-0.2, 0.1), **products)
    limits = {
        "power_density": 7.5,
        "average": 310,
        "uniformity": 0.45,
        "minimum": 90,
        "maximum": 900,
        "ugr": 22,
        "wall": 70,
    }
    zone = Zone(object="Floor", facing="up", name="Desks", preset="cad", ceiling=40, **where, **limits)
    goal = Goal(minimize="cost", layout="free", max_luminaires=9, max_types=2, seconds=7.5, min_spacing=1.1)
    emergency = Emergency(
        standard="NFPA 101",
        catalogue=(str(folder / "escape"), str(folder / "range")),
        exits=((0.0, 1.3, 0.0), (-20.7, 4.0, 0.0)),
        closed=((5.0, 2.1, 1.0),),
        routes=(((0.5, 0.5, 0.0), (4.1, 0.5, 0.0), (4.1, 3.3, 0.0)), ((1.0, 1.0, 0.0), (0.0, 2.0, 0.0))),
        equipment=((0.1, 3.0, 1.2),),
        high_risk=((2.0, 2.2, 0.9),),
        luminaires="general",
        lumens=350.0,
        share=0.12,
    )
    return Brief(
        emergency=emergency,
        corrections=(
            Correction(file=str(folder / "range" / "c.ies"), emergency_share=0.15),
            Correction(file=str(folder / "escape" / "e.ldt"), emergency_lumens=210.0),
        ),
        catalogue=(str(folder / "range"), str(folder / "range.zip")),
        exclude=(str(folder / "range.zip/b.ldt"), str(folder / "range" / "a.ies")),
        include_doubtful=True,
        maintenance_factor=0.67,
        point_sources=True,
        quality="fine",
        seed=7,
        finishes="standard",
        product_for={"office": str(folder / "range" / "c.ies"), "toilet": str(folder / "range.zip/d.ldt")},
        rooms=(
            RoomRule(mount={"module": 0.6, "rotations": (45.0,), **products}),
            RoomRule(name="WC*", storey="1", preset="toilet", skip=False, limits={"ugr": False, "wall": True}),
            RoomRule(at=(1.0, 2.0, 1.0), rename="Büro", keep=True, limits={"average": 320.0, "border": 0.2}),
            RoomRule(at=(1.0, 2.0, 1.0), merge=((3.0, 2.0, 1.0),), split=((0.0, 1.0, 0.0), (1.0, 1.0, 0.0))),
            RoomRule(storey="Roof", skip=True, mount={"kinds": (), "hang_at": 2.1}),
        ),
        mounts=(replace(mount, aim=(0.0, 0.6, -0.8), tilt=35.0, module=0.625, wall_distance=0.4),),
        zones=(
            replace(zone, height=0.75, border=0.3, spacing=0.7, ugr_method="table", eye_height=1.6),
            Zone(name="Spot", points=((1.0, 1.1, 0.7),), normals=((0.0, 1.0, 0.0),), cylindrical=80),
            Zone(object="Walls", name="Walls", target=(120.5,), target_at=((0.0, 1.0, 1.0),)),
        ),
        goal=replace(
            goal,
            dimming=True,
            alternatives=2,
            prices=str(folder / "prices.csv"),
            max_building_types=3,
            luminaire_price=85,
            years=9,
            hours_per_year=1800,
            energy_price=0.31,
        ),
    )


@pytest.mark.parametrize("scale", [1, 0.001, 0.3048])
def test_every_field_survives_the_scene(context, tmp_path, scale):
    room()
    context.scene.unit_settings.scale_length = scale
    brief = unusual_brief(tmp_path)
    for parts in (brief.mounts, brief.zones, [brief.goal], [replace(brief.emergency, keep=True)]):
        usual = type(parts[0])()
        assert all(any(getattr(p, f.name) != getattr(usual, f.name) for p in parts) for f in fields(usual))
    brief_to_scene(context, brief)
    reopen(tmp_path / "job.blend")
    assert brief_of(context) == replace(brief, scene=str(tmp_path / "job.blend"))


def test_the_panel_starts_from_the_defaults_of_a_brief(context):
    ceiling, _, floor = room()
    mark(ceiling, "mounts")
    mark(floor, "zones")
    office = Zone(object="Floor", name="Floor", preset="office", average=500, uniformity=0.6, ugr=19)
    assert brief_of(context) == Brief(mounts=(Mount(object="Ceiling"),), zones=(office,))


def test_a_brief_overrides_materials(context):
    room()
    brief_to_scene(context, Brief(reflectance={"walls": 0.33}, transmittance={"floor": 0.5}))
    found = {each.name: (each.reflectance, each.transmittance) for each in read_model(context).materials}
    assert found == {"ceiling": (0.7, 0), "walls": (0.33, 0), "floor": (0.2, 0.5)}


def test_lengths_are_shown_in_the_units_of_the_scene(context):
    zone = small_office().zones[0]
    context.scene.unit_settings.scale_length = 0.001
    assert zone.height == pytest.approx(800)
    zone.use_height, zone.height = True, 700
    assert brief_of(context).zones[0].height == 0.7


def test_presets_fill_in_limits_that_stay_editable(context):
    zone = small_office().zones[0]
    zone.use_wall = True
    for key, preset in PRESETS.items():
        zone.room_type = key
        read = brief_of(context).zones[0]
        assert (read.preset, read.average, read.ugr) == (key, preset.average, preset.ugr)
        assert read.height == (0 if preset.height == 0 else None)
        assert read.wall in (preset.wall, None)
        assert read.ceiling is None
    zone.average, zone.use_ugr = 123, False
    assert (brief_of(context).zones[0].average, brief_of(context).zones[0].ugr) == (123, None)


def test_each_missing_step_is_named(context):
    ceiling, _, floor = room()

    def refused(words):
        with pytest.raises(RuntimeError, match=words):
            ops.optimize()

    refused("where lights may go")
    mark(ceiling, "mounts")
    refused("where light is needed")
    mark(floor, "zones")
    assert ops.optimize.poll()
    with pytest.raises(RuntimeError, match="no luminaires yet"):
        ops.calculate()
    context.scene.luxinverse.goal.minimize = "cost"
    assert ops.optimize.poll(), "it needs no price list"
    context.scene.luxinverse.goal.minimize = "difference"
    refused("Paint a target")
    bpy.ops.object.delete()
    refused('"Floor" was deleted|Pick an object')
    context.scene.luxinverse.format = 99
    refused("newer Luxinverse")


def test_unreadable_turns_are_named(context):
    small_office().mounts[0].rotations = "0, ninety"
    with pytest.raises(InputError, match=r"Turns.*ninety"):
        brief_of(context)


def test_marking_faces_and_removing_the_mark(context):
    cube = box("Room", high=(4, 3, 2.8))
    cube.vertex_groups.new(name="Lights may go")  # the user's own
    for role, face in (("mounts", 5), ("zones", 4)):
        select_faces(cube, [face])
        edit(cube)
        ops.mark(role=role)
        bpy.ops.object.mode_set(mode="OBJECT")

    def heights(surface):
        model = read_model(context)
        return set(model.vertices[model.triangles[model.groups["Room"][surface.vertex_group]], 2].round(3).flat)

    assert (heights(brief_of(context).mounts[0]), heights(brief_of(context).zones[0])) == ({2.8}, {0})
    edit(cube)
    ops.mark_again(role="mounts", index=0)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert heights(brief_of(context).mounts[0]) == {0}
    ops.unmark(role="mounts", index=0)
    context.scene.luxinverse.zones[0].vertex_group = "Lights may go"
    ops.unmark(role="zones", index=0)
    assert cube.vertex_groups.keys() == ["Lights may go", "Light needed"]


def test_a_whole_room_means_its_ceiling_and_floor_but_a_wall_means_itself(context):
    cube, wall = box("Room", high=(4, 3, 2.8)), box("Wall", high=(4, 0.2, 2.8))
    assert (mark(cube, "mounts").facing, mark(cube, "zones").facing) == ("down", "up")
    assert mark(wall, "mounts").facing == "any"


def test_the_catalogue_is_found_when_the_project_or_the_file_alone_moves(context, tmp_path):
    folder = own_catalogue(tmp_path / "före flytt" / "range")
    small_office()
    ops.add_catalogue(directory=str(folder))
    left_out = min(folder.iterdir())
    ops.include(action="toggle", file=str(left_out))
    reopen(folder.parent / "job.blend")

    shutil.copy(folder.parent / "job.blend", tmp_path / "alone.blend")
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "alone.blend"))
    assert brief_of(context).catalogue == (str(folder),)

    moved = folder.parent.rename(tmp_path / "after")
    bpy.ops.wm.open_mainfile(filepath=str(moved / "job.blend"))
    assert brief_of(context).exclude == (str(moved / "range" / left_out.name),)
    reopen(tmp_path / "saved elsewhere.blend")
    assert brief_of(context).catalogue == (str(moved / "range"),)


def test_the_example_leaves_the_users_scene_alone(context):
    small_office()
    own, before = context.scene, brief_of(context)
    ops.load_example()
    assert context.scene != own
    assert ops.optimize.poll()
    assert brief_of(context).zones[0].object in read_model(context).objects
    context.window_manager.windows[0].scene = own
    assert (brief_of(context), len(own.objects)) == (before, 3)
