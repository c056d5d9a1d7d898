"""Rooms are found in one nameless mesh, and what is no room is not."""

import numpy as np
import pytest
import shapely
from shapely import Polygon, affinity
from shapely import box as rect

from luxinverse.design.brief import Brief
from luxinverse.engine.building.survey import list_rooms, prepared, survey
from tests.building.plans import (
    SLAB_M,
    WALL_M,
    assert_rooms,
    door,
    flight,
    grown,
    level,
    nameless,
    plan_of,
    solid,
    spiral,
    storey,
    upright,
)
from tests.rooms import box, moved

walls = pytest.mark.parametrize("sheets", [False, True], ids=["solid", "sheets"])
HALL = rect(0, 0, 8, 6)


def row(*widths, sheets=False, depth=4.0):
    """Rooms side by side along x."""
    starts = np.cumsum([0, *widths]) + np.arange(len(widths) + 1) * (0 if sheets else WALL_M)
    return [rect(x, 0, x + width, depth) for x, width in zip(starts, widths, strict=False)]


def offices(sheets):
    """Three rooms off a corridor, and their doors."""
    rooms, gap = row(3, 5, 2.4, sheets=sheets), 0 if sheets else WALL_M
    corridor = rect(0, 4 + gap, rooms[-1].bounds[2], 5.6 + gap)
    return [*rooms, corridor], [door(room.bounds[0] + 0.8, 4 + gap / 2) for room in rooms]


def airs(model):
    building = survey(*prepared(model, Brief()), Brief()).building
    return [building.air(room) for room in building.rooms]


def overhead_z(air):
    return sorted({round(sheet.corners[..., 2].mean() + air.geometry.origin[2], 2) for sheet in air.overhead})


@walls
@pytest.mark.parametrize("head", [2.05, 2.4, 9], ids=["doors", "tall doors", "gaps up to the ceiling"])
def test_open_doorways_part_rooms(sheets, head):
    rooms, doors = offices(sheets)
    found = assert_rooms(nameless(storey(rooms, doors=doors, sheets=sheets, head=head)), *rooms)
    assert [room.preset for room in found] == ["office"] * 3 + ["corridor"]
    assert [room.height_m for room in found] == pytest.approx([2.8] * 4, abs=0.01)
    assert all(plan_of(room).contains(shapely.Point(room.inside[:2])) for room in found)


@walls
def test_a_wide_opening_leaves_one_room(sheets):
    rooms = row(4, 4, sheets=sheets, depth=5)
    opening = door(4.1, 2.5, 4.2, "y")
    assert_rooms(
        nameless(storey(rooms, doors=[opening], sheets=sheets, head=9)),
        shapely.union_all([*rooms, opening]),
        least=0.95,
    )


@walls
def test_storeys_are_told_apart_and_numbered_from_below(sheets):
    plans = [row(3, 5, sheets=sheets), row(5, 3, sheets=sheets), row(3, 5, sheets=sheets)]
    step = 2.8 + (0 if sheets else SLAB_M)
    model = nameless(*(storey(rooms, (i - 1) * step, sheets=sheets) for i, rooms in enumerate(plans)))
    found = assert_rooms(model, *((room, (i - 1) * step) for i, rooms in enumerate(plans) for room in rooms))
    assert [room.name for room in found] == [f"Room {storey}.0{n}" for storey in (1, 2, 3) for n in (1, 2)]
    assert [room.storey for room in found[::2]] == ["Storey 1", "Storey 2", "Storey 3"]


def test_split_levels_are_one_storey():
    low, high = row(4, 4)
    found = assert_rooms(nameless(storey([low], height=3.4), storey([high], 0.6)), low, (high, 0.6))
    assert found[0].storey == found[1].storey


@walls
@pytest.mark.parametrize("turn", [17, 45, 118])
def test_a_turned_building_far_from_the_origin(sheets, turn):
    rooms, doors = offices(sheets)
    model = nameless(storey(rooms, doors=doors, sheets=sheets), move=moved({}, turn, (4e5, -5e6, 312))[1])
    there = [affinity.translate(affinity.rotate(room, turn, (0, 0)), 4e5, -5e6) for room in rooms]
    assert_rooms(model, *((room, 312) for room in there))


@walls
def test_normals_may_point_anywhere(sheets):
    rooms, doors = offices(sheets)
    flips = np.random.default_rng(0)
    model = nameless(storey(rooms, doors=doors, sheets=sheets), move=lambda face: face[:: flips.choice([1, -1])])
    assert_rooms(model, *rooms)


def test_walls_that_miss_each_other_by_a_little_still_close_a_room():
    rooms = row(3, 4, sheets=True)
    partition = upright(shapely.LineString([(3, 0.015), (3, 3.985)]), 0.01, 2.78)
    assert_rooms(nameless(storey([rect(0, 0, 7, 4)], sheets=True), {"wall": partition}), *rooms)


@pytest.mark.parametrize("thickness", [0, 0.012])
def test_glazed_walls_are_walls(thickness):
    whole = rect(0, 0, 9, 4)
    panes = shapely.MultiLineString([[(4, 0), (4, 4)], [(0, 0), (9, 0)]])
    glass = solid(grown(panes, thickness / 2), 0, 2.8) if thickness else upright(panes, 0, 2.8)
    mullions = [face for x in np.arange(0, 9.1, 1.5) for face in box((x - 0.03, -0.05, 0), (x + 0.03, 0.1, 2.8))]
    built = storey([whole], doors=[rect(0, -1, 9, 0)], head=9)
    assert_rooms(nameless(built, {"glass": glass, "frame": mullions}), rect(0, 0, 4, 4), rect(4, 0, 9, 4))


def test_window_reveals_are_not_part_of_the_room():
    window = door(4, -0.1, 2)
    sill, pane = solid(rect(3, -0.2, 5, 0), 0, 0.9), upright(shapely.LineString([(3, -0.18), (5, -0.18)]), 0.9, 2.4)
    assert_rooms(nameless(storey([HALL], doors=[window], head=2.4), {"wall": sill, "glass": pane}), HALL, least=0.999)


@walls
@pytest.mark.parametrize(
    "plan",
    [
        shapely.Point(0, 0).buffer(4),
        shapely.Point(0, 0).buffer(9).difference(shapely.Point(0, 0).buffer(7.5)).intersection(rect(0, 0, 9, 9)),
        Polygon([(0, 0), (9, 0), (7, 5), (1.5, 3.5)]),
        Polygon([(0, 0), (8, 0), (0, 5)]),
        rect(0, 0, 14, 1.8).union(rect(6, 0, 7.8, 11)),
        rect(0, 0, 6, 5).union(rect(6, 1, 12, 2)),
    ],
    ids=["round", "curved corridor", "skewed", "triangle", "T", "narrow leg"],
)
def test_plans_of_any_shape(sheets, plan):
    assert_rooms(nameless(storey([plan], sheets=sheets)), plan)


@walls
def test_a_skew_partition_with_a_door(sheets):
    line = shapely.LineString([(2, -1), (6, 7)])
    rooms = list(HALL.difference(grown(line, 1e-7 if sheets else WALL_M / 2)).geoms)
    assert_rooms(nameless(storey(rooms, doors=[shapely.Point(4, 3).buffer(0.45)], sheets=sheets)), *rooms)


@walls
@pytest.mark.parametrize("size", [(0.8, 1.4), (0.9, 1.2), (0.8, 7), (1.2, 1.8)])
def test_narrow_rooms(sheets, size):
    rooms = [rect(0, 0, *size), affinity.translate(HALL, size[0] + (0 if sheets else WALL_M))]
    entrance = door(size[0] + (0 if sheets else 0.1), 0.6, 0.7, "y")
    assert_rooms(nameless(storey(rooms, doors=[entrance], sheets=sheets)), *rooms)


@pytest.mark.parametrize("width", [0.97, 1.3])
def test_a_tall_doorway_nearly_as_wide_as_its_room(width):
    rooms = rect(0, 0, width, 1.8), rect(0, -1.6, 8, -0.2)
    assert_rooms(nameless(storey(rooms, doors=[door(width / 2, -0.1, 0.87)], head=2.3)), *rooms, least=0.99)


def pitched(plan, eaves, ridge, thickness):
    """A roof with its ridge along x, and its level as a function of x and y."""
    x0, y0, x1, y1 = plan.bounds
    middle = (y0 + y1) / 2

    def under(x, y):
        return ridge - (ridge - eaves) * np.abs(y - middle) / (middle - y0)

    halves = rect(x0, y0, x1, middle), rect(x0, middle, x1, y1)
    lifts = {0, thickness}
    return [
        face for half in halves for up in lifts for face in level(half, lambda x, y, up=up: under(x, y) + up)
    ], under


@pytest.mark.parametrize("thickness", [0, 0.25])
@pytest.mark.parametrize("eaves", [0.6, 1.4, 2.6])
def test_rooms_under_a_pitched_roof_reach_the_eaves(eaves, thickness):
    roof, under = pitched(HALL, eaves, eaves + 2.6, thickness)
    gables = [[(x, 0), (x, 3), (x, 6)] for x in (0, 3, 8)]
    faces = upright(shapely.MultiLineString([*gables, [(0, 0), (8, 0)], [(0, 6), (8, 6)]]), 0, under)
    model = nameless({"floor": level(HALL, 0), "wall": faces, "ceiling": roof})
    assert_rooms(model, rect(0, 0, 3, 6), rect(3, 0, 8, 6), least=0.97 if eaves > 1.2 else 0.75)
    for air in airs(model):
        assert sorted(np.sign(sheet.normal[1]) for sheet in air.overhead) == [-1, 1]
        assert all(sheet.normal[2] < 0 for sheet in air.overhead)


@pytest.mark.parametrize("void", [0.4, 1.4, 2.2])
@pytest.mark.parametrize("board", [0, 0.02])
def test_a_suspended_ceiling_is_overhead_and_its_void_is_no_room(void, board):
    rooms = row(4, 5)
    ceiling = solid(rooms[0], 2.6, 2.6 + board) if board else level(rooms[0], 2.6)
    model = nameless(storey(rooms, height=2.6 + void), {"ceiling": ceiling})
    found = assert_rooms(model, *rooms)
    assert [room.height_m for room in found] == pytest.approx([2.6, 2.6 + void], abs=0.01)
    assert [overhead_z(air) for air in airs(model)] == [[2.6], [round(2.6 + void, 2)]]


def test_a_cellar_with_a_low_ceiling():
    rooms = row(3, 4)
    found = assert_rooms(nameless(storey(rooms, height=2.0, doors=[door(3.1, 2, along="y")], head=1.9)), *rooms)
    assert [room.height_m for room in found] == pytest.approx([2.0, 2.0], abs=0.01)


def test_a_hollow_wall_with_many_doorways_is_no_beam():
    corridor, rooms = rect(0, 4.3, 12, 6), row(3, 3, 3, 3, sheets=True)
    doors = [door(room.centroid.x, 4.15, 1.0) for room in rooms]
    assert_rooms(nameless(storey([*rooms, rect(0, 4, 12, 4.3), corridor], doors=doors, sheets=True)), *rooms, corridor)


def test_brackets_over_the_floor_do_not_notch_a_room():
    brackets = [face for x in np.arange(0.3, 7.9, 0.65) for face in box((x, 0, 2.0), (x + 0.08, 0.4, 2.8))]
    assert_rooms(nameless(storey([HALL]), {"wood": brackets}), HALL, least=0.999)


def test_beams_do_not_part_a_room():
    beams = [face for x in (2, 4, 6) for face in box((x - 0.15, 0, 2.1), (x + 0.15, 6, 2.8))]
    assert_rooms(nameless(storey([HALL]), {"wall": beams}), HALL)


@pytest.mark.parametrize("rail", [False, True], ids=["bare edge", "balustrade"])
def test_a_gallery_is_a_room_over_the_hall(rail):
    deck = rect(0, 0, 3, 6)
    faces = solid(deck, 2.6, 2.8) + (box((2.95, 0, 2.8), (3, 6, 3.8)) if rail else [])
    model = nameless(storey([HALL], height=5.6), {"floor": faces})
    assert_rooms(model, HALL, (deck, 2.8))
    assert [overhead_z(air) for air in airs(model)] == [[2.6, 5.6], [5.6]]


@walls
def test_a_void_is_a_hole_in_the_upper_room(sheets):
    void, z = rect(3, 2, 6, 4.5), 2.8 + (0 if sheets else SLAB_M / 2)
    below = storey([HALL], sheets=sheets) | {"ceiling": []}
    _, upper = assert_rooms(nameless(below, storey([HALL], z, sheets=sheets, voids=[void])), HALL, (HALL - void, z))
    assert len(upper.holes) == 1


def two_storeys(stairs, well):
    below = storey([HALL], height=2.875) | {"ceiling": []}
    return nameless(below, storey([HALL], 3.0, voids=[well]), {"wood": stairs})


def test_a_straight_stair_belongs_to_the_room_that_it_rises_from():
    well = rect(1.5, 0, 1.5 + 16 * 0.28, 1)
    model = two_storeys(flight(1.5, 0, 1, 16, 3 / 17), well)
    assert_rooms(model, HALL, (HALL - well, 3.0))
    assert [len(air.treads) for air in airs(model)] == [16, 0]


@pytest.mark.parametrize("turn", [18, 24])
def test_a_spiral_stair_has_all_its_treads(turn):
    well = shapely.Point(4, 3).buffer(0.95)
    model = two_storeys(spiral(4, 3, 0.9, 15, 3 / 16, turn), well)
    assert_rooms(model, HALL, (HALL - well, 3.0))
    assert [len(air.treads) for air in airs(model)] == [15, 0]


def test_a_stair_with_a_landing_fills_its_stairwell():
    well, arrival = rect(0, 0, 5, 2.4), rect(0, 0, 1.5, 2.4)
    up = flight(1.5, 0, 1.1, 8, 1 / 6) + box((3.74, 0, 1.3), (5, 2.4, 1.5))
    back = [
        face
        for i in range(8)
        for face in box((3.46 - 0.28 * i, 1.3, 1.4 + i / 6), (3.74 - 0.28 * i, 2.4, (10 + i) / 6))
    ]
    below = storey([well], height=2.875) | {"ceiling": []}
    model = nameless(below, storey([well], 3.0, voids=[well - arrival]), {"wood": up + back})
    assert [room.preset for room in assert_rooms(model, well, (arrival, 3.0))] == ["stairs", "stairs"]
    assert len(airs(model)[0].treads) == 17


@pytest.mark.parametrize("cavity", [0.05, 0.3, 0.6])
def test_a_wall_cavity_is_no_room(cavity):
    outer = solid(grown(HALL, WALL_M + cavity + 0.1) - grown(HALL, WALL_M + cavity), 0, 2.8)
    slabs = solid(grown(HALL, 1), -0.3, -0.01) + solid(grown(HALL, 1), 2.8, 3)
    assert_rooms(nameless(storey([HALL]), {"wall": outer, "floor": slabs}), HALL)


@walls
def test_ducts_and_cupboards_are_no_rooms(sheets):
    gap = 0 if sheets else WALL_M
    others = [rect(8 + gap, 0, 8.6 + gap, 2.5), rect(8 + gap, 3, 8.8 + gap, 3.9)]
    assert_rooms(nameless(storey([HALL, *others], sheets=sheets)), HALL)


def test_a_shaft_is_skipped():
    room, shaft = row(5, 1.8, depth=2.2)
    levels = [0, 3.05, 6.1]
    floors = [storey([room, shaft], z, 2.925, voids=[shaft] if z else []) for z in levels]
    floors[:2] = [one | {"ceiling": []} for one in floors[:2]]
    *rooms, lift = assert_rooms(nameless(*floors), *((room, z) for z in levels), shaft)
    assert [one.skipped for one in (*rooms, lift)] == ["", "", "", "a shaft"]


def test_round_columns_keep_their_outlines():
    hall, columns = rect(0, 0, 8, 6), shapely.MultiPoint([(2, 2), (6, 2), (4, 4)]).buffer(0.18, quad_segs=4)
    (room,) = list_rooms(nameless(storey([hall]), {"wall": solid(columns, 0, 2.8)}))
    assert plan_of(room).hausdorff_distance(hall - columns) < 0.004


def test_columns_and_a_solid_core_are_holes():
    hall, core = rect(0, 0, 14, 10), rect(5, 4, 8, 6.5)
    columns = shapely.union_all([rect(x, y, x + 0.4, y + 0.4) for x in (2.5, 11) for y in (2.5, 7)])
    (room,) = assert_rooms(nameless(storey([hall]), {"wall": solid(core | columns, 0, 2.8)}), hall - core - columns)
    assert len(room.holes) == 5


def test_furniture_is_neither_a_wall_nor_a_floor():
    wardrobe, bed, table = box((0, 0, 0), (2.4, 1, 2)), box((5, 0, 0), (7, 2.1, 0.5)), box((2, 3, 0.7), (6, 4.4, 0.74))
    screen = box((1, 2, 0), (1.04, 6, 1.6))
    assert_rooms(nameless(storey([HALL]), {"wood": wardrobe + bed + table + screen}), HALL)


@walls
def test_a_cabinet_in_the_middle_does_not_make_a_room_a_solid(sheets):
    rooms = row(3, 4, 3, sheets=sheets)
    x, y = rooms[1].centroid.coords[0]
    cabinet = box((x - 0.5, y - 0.3, 0), (x + 0.5, y + 0.3, 1.9))
    assert_rooms(nameless(storey(rooms, sheets=sheets), {"wood": cabinet}), *rooms)


def test_a_narrow_gallery_with_no_rail_is_a_room_if_another_opens_on_to_it():
    deck, beyond = rect(6.5, 0, 8, 6), rect(8.2, 0, 12, 6)
    model = nameless(storey([HALL], height=5.6), storey([beyond], 2.8), {"floor": solid(deck, 2.6, 2.8)})
    assert_rooms(model, HALL, (deck, 2.8), (beyond, 2.8))


@pytest.mark.parametrize("lower", [0, 0.1], ids=["on the floor", "on feet"])
@walls
def test_tall_racks_are_no_rooms(sheets, lower):
    hall = rect(0, 0, 24, 16)
    racks = [rect(3, y, 21, y + 1.2) for y in (2.5, 7, 11.5)]
    faces = [face for rack in racks for face in solid(rack, lower, 5)]
    model = nameless(storey([hall], height=8, sheets=sheets), {"wood": faces})
    assert_rooms(model, hall - shapely.union_all(racks))


def test_a_roof_a_yard_and_the_ground_are_no_rooms():
    ring = rect(0, 0, 14, 12) - rect(3, 3, 11, 9)
    parapet = solid(grown(ring, 0.2) - ring, 2.9, 3.9)
    assert_rooms(nameless(storey([ring]), {"floor": level(rect(-20, -20, 40, 40), -0.05), "wall": parapet}), ring)


def test_a_room_with_a_wall_left_off_is_still_a_room():
    built = storey([HALL], sheets=True)
    assert_rooms(nameless(built | {"wall": built["wall"][1:]}), HALL)


def test_open_ground_has_no_rooms():
    assert list_rooms(nameless({"floor": level(HALL, 0)})) == []
