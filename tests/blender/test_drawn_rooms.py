"""Draw a Room, the picture to trace over, and Add Ceilings."""

import json

import bpy
import numpy as np
import pytest
from building import BOTTOM, SIDES, box, room, solid

from luxinverse.blender.job import status
from luxinverse.blender.read.scene import read_model
from luxinverse.blender.state import rooms
from luxinverse.blender.view import floors
from luxinverse.blender.write import underlay
from luxinverse.geometry.prepare import prepare_geometry
from luxinverse.geometry.rays import cast

ops = bpy.ops.luxinverse
ELL = [(0, 0), (6, 0), (6, 3), (3, 3), (3, 5), (0, 5)]


def draw(points, **options):
    assert ops.add_room(points=json.dumps(points), **options) == {"FINISHED"}


def listed(context):
    """By name: area, floor level and height."""
    found = context.scene.luxinverse.building.rooms
    return {row.name: pytest.approx((row.area_m2, *rooms.shape(row)[1:3]), abs=1e-3) for row in found}


def assert_light_stays_in_each_room(context):
    """Every ray from a room's middle ends on a face of that room."""
    import shapely

    geometry = prepare_geometry(read_model(context))
    ways = np.random.default_rng(1).normal(size=(3000, 3))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    for shape in map(rooms.shape, context.scene.luxinverse.building.rooms):
        start = geometry.to_room(np.array(shape.inside))
        ends = geometry.to_world(start + ways * cast(geometry.tree, start, ways)[1][:, None].clip(max=1e3))
        assert shapely.dwithin(shapely.Polygon(shape.rings[0]), shapely.points(ends[:, :2]), 0.01).all()
        assert np.abs(ends[:, 2] - shape.floor_z - shape.height_m / 2).max() < shape.height_m / 2 + 0.01


@pytest.mark.parametrize("scale", [1, 0.001])
def test_a_drawn_room_has_the_outline_height_name_and_type_that_it_was_given(context, scale):
    context.scene.unit_settings.scale_length = scale
    draw((np.array(ELL[::-1]) / scale).tolist(), name="Studio", room_type="classroom", height=3.2 / scale)
    assert listed(context) == {"Studio": (24, 0, 3.2)}
    assert context.scene.luxinverse.building.rooms[0].preset == "classroom"
    assert_light_stays_in_each_room(context)


def test_neighbours_share_a_wall_whatever_their_heights_and_keep_it_when_one_goes(context, tmp_path):
    draw([(0, 0), (5, 4)], name="Office", height=2.5)
    draw([(5, 0), (9, 3)], name="Hall", height=4)  # on the same line, for part of it
    draw([(0, 3.95), (5, 7)], name="Store")  # a little into the office
    draw([(0, 0), (5, 4)], name="Loft", level=3)
    assert listed(context) == {
        "Office": (4.95 * 3.95, 0, 2.5),
        "Hall": (3.95 * 3, 0, 4),
        "Store": (5 * 2.95, 0, 2.7),
        "Loft": (4.95 * 4, 3, 2.7),
    }
    assert_light_stays_in_each_room(context)

    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "drawn.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "drawn.blend"))
    building = context.scene.luxinverse.building
    building.rooms["Office"].label = "Boss"
    bpy.data.objects["IfcCovering/Ceiling of Office"].hide_set(True)
    building.active = building.rooms.find("Hall")
    building.rooms["Hall"].room_type = "classroom"
    ops.delete_room()
    building.active = building.rooms.find("Store")
    ops.change_room(height=3)
    assert listed(context) == {"Boss": (5 * 3.95, 0, 2.5), "Store": (5 * 2.95, 0, 3), "Loft": (20, 3, 2.7)}
    assert not building.warnings.count("No room matches") and not [one for one in bpy.data.meshes if not one.users]
    assert bpy.data.objects["IfcCovering/Ceiling of Office"].hide_get()
    assert_light_stays_in_each_room(context)


def test_a_room_drawn_beside_a_model_with_no_spaces_does_not_hide_the_models_rooms(context):
    parts = room()
    ops.find_rooms()
    draw([(8, 0), (12, 3)], name="Annex", room_type="store_room")
    assert "Room 1.01" in listed(context) or '"Room 1.01"' in status.message, "it is not lost in silence"
    for part in parts:
        part.data.flip_normals()
    ops.find_rooms()
    assert listed(context) == {"Room 1.01": (20, 0, 2.8), "Annex": (12, 0, 2.7)}


def test_a_room_gets_only_the_parts_that_the_model_lacks(context):
    box("Walls", high=(5, 4, 3), faces=SIDES).hide_set(True)
    draw([(0, 0), (5, 4)], name="Den", height=3)
    assert sorted(obj.name for obj in context.scene.objects) == [
        "IfcCovering/Ceiling of Den",
        "IfcSlab/Floor of Den",
        "Walls",
    ]
    assert listed(context) == {"Den": (20, 0, 3)}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"points": "[[0, 10], [4, 14], [4, 10], [0, 14]]"}, "crosses itself"),
        ({"points": "[[0, 10], [4, 10], [8, 10]]"}, "nowhere 0.5 m wide"),
        ({"points": "[[0, 10]]"}, "needs from 3"),
        ({"points": "[[0, 10], [4000, 3000]]"}, "Check the scale"),
        ({"points": "[[0, 10], [NaN, 3]]"}, "must be numbers"),
        ({"points": "four by five"}, "must be like"),
        ({"points": "[[0, 10], [4, 14]]", "height": 0.3}, "from 2 to 30 m high"),
        ({"points": "[[3, 3], [8, 8]]"}, 'overlap "Room 1"'),
    ],
)
def test_an_outline_that_is_no_room_is_refused_and_changes_nothing(context, options, words):
    draw([(0, 0), (5, 4)])
    before = set(bpy.data.objects)
    with pytest.raises(RuntimeError, match=words):
        ops.add_room(**options)
    assert set(bpy.data.objects) == before and len(context.scene.luxinverse.model.drawn) == 1


def test_a_room_whose_objects_were_deleted_by_hand_can_be_drawn_again(context):
    draw([(0, 0), (5, 4)], name="Old")
    bpy.data.batch_remove(list(bpy.data.objects))
    draw([(0, 0), (6, 4)], name="New")
    assert listed(context) == {"New": (24, 0, 2.7)}


@pytest.mark.slow
def test_drawn_neighbours_can_be_lit(context):
    draw([(0, 0), (4, 3)], room_type="store_room")
    draw([(4, 0), (7, 3)], room_type="store_room")
    settings = context.scene.luxinverse
    settings.quality, settings.standard, settings.goal.alternatives = "draft", "basic", 1
    ops.optimize()
    assert [verdict.met for verdict in rooms.verdicts(settings.building).values()] == [True, True]


def test_a_picture_takes_its_scale_from_a_known_length_and_is_kept_in_the_file(context, tmp_path):
    from PIL import Image

    Image.new("RGB", (400, 200), "white").save(path := tmp_path / "plan.png")
    ops.add_picture(filepath=str(path))
    ops.scale_picture(start=(5, 0), end=(15, 0), length=4)
    picture = floors.picture(context)
    assert underlay.corners(context.scene, picture)[[0, 2]] == pytest.approx(np.array([(3, 0), (11, 4)]))
    assert picture.data.packed_file and not floors.has_model(context.scene)
    path.write_text("A letter")
    with pytest.raises(RuntimeError, match="cannot read this as a picture"):
        ops.add_picture(filepath=str(path))
    assert len(bpy.data.images) == 1
    ops.remove_picture()
    assert not bpy.data.images and not bpy.data.objects


def test_the_picture_after_one_that_was_traced_is_of_the_storey_above(context, tmp_path):
    from PIL import Image

    Image.new("L", (40, 20)).save(path := tmp_path / "plan.jpg")
    for _ in range(2):  # the second takes the place of the first
        ops.add_picture(filepath=str(path))
    draw([(0, 0), (5, 4)], height=3)
    ops.add_picture(filepath=str(path))
    assert sorted(map(underlay.level_of, underlay.all_of(context.scene))) == [0, 3.3]
    assert floors.level(context) == 3.3, "so the next room is drawn there"


def roofless_house(turn=0.0):
    """Two rooms of 3 m with a full-height gap between them, a screen in one, and a terrace behind a parapet."""
    parts = [box("Floor", (-0.2, -0.2, -0.2), (14, 4.2, 0))]
    walls = [(-0.2, -0.2, 9.2, 0), (-0.2, 4, 9.2, 4.2), (-0.2, 0, 0, 4), (9, 0, 9.2, 4), (5, 0, 5.2, 3.1)]
    parts += [box("Wall", (x0, y0, 0), (x1, y1, 3)) for x0, y0, x1, y1 in walls]
    parts += [box("Screen", (2, 0, 0), (2.05, 0.8, 2.2)), box("Parapet", (10, 0, 0), (14, 4, 1.3), faces=SIDES)]
    for part in parts:
        part.rotation_euler.z, part.location = turn, (300, -200, 10)


@pytest.mark.parametrize("turn", [0.0, 0.5])
def test_one_press_closes_the_rooms_of_a_model_with_no_ceilings(context, turn):
    roofless_house(turn)
    with pytest.raises(RuntimeError, match="no ceiling"):
        ops.find_rooms()
    assert context.scene.luxinverse.model.lacks_ceilings
    assert ops.add_ceilings() == {"FINISHED"}
    shapes = list(map(rooms.shape, context.scene.luxinverse.building.rooms))
    assert [(one.floor_z, one.height_m) for one in shapes] == [pytest.approx((10, 3), abs=1e-3)] * 2, status.message
    geometry = prepare_geometry(read_model(context))
    cosine, sine = np.cos(turn), np.sin(turn)
    in_the_gap = np.c_[np.linspace(4.9, 5.3, 21), np.full(21, 3.5)] @ [(cosine, sine), (-sine, cosine)] + (300, -200)
    assert (
        cast(geometry.tree, geometry.to_room(np.c_[in_the_gap, np.full(21, 11)]), np.array([0, 0, 1.0]))[0] >= 0
    ).all()
    with pytest.raises(RuntimeError, match="No floor was found"):
        ops.add_ceilings()


def test_a_ceiling_lies_at_the_eaves_of_gabled_sheet_walls_or_at_the_height_given(context):
    box("Shell", high=(5, 4, 2.63), faces=[*SIDES, BOTTOM])
    for x in 0, 5:
        solid("Gable", [(x, 0, 2.63), (x, 4, 2.63), (x, 2, 4.5)], [(0, 1, 2)])
    ops.add_ceilings()
    assert listed(context) == {"Room 1.01": (20, 0, 2.63)}
    bpy.data.objects.remove(bpy.data.objects["IfcCovering/Ceiling 1"])
    ops.add_ceilings(height=2.4)
    assert listed(context) == {"Room 1.01": (20, 0, 2.4)}


def test_a_space_that_is_open_to_the_sky_gets_a_real_ceiling(context):
    box("Shell", high=(5, 4, 3), faces=[*SIDES, BOTTOM])
    box("IfcSpace/Office", high=(5, 4, 2.8))
    ops.add_ceilings()
    assert listed(context) == {"Office": (20, 0, 2.8)}
    assert "no ceiling" not in context.scene.luxinverse.building.warnings
