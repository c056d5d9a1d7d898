"""Rooms, doors and windows found in drawings whose answer is known."""

import numpy as np
import pytest
import shapely
from shapely import box

from luxinverse.plan.plan import NoRooms
from tests.plan.drafting import ROOMS, WALLS, Sheet, kinds

EXACT = 0.0005  # of an area: a corner may move by half a millimetre when an outline is tidied
OPENINGS = ["door"] * 4 + ["window"] * 2


def names(plan):
    return sorted(room.name for room in plan.rooms)


def assert_is_the_building(sheet, plan, within=EXACT):
    assert names(plan) == sorted(ROOMS)
    assert max(sheet.misfits(plan)) < within
    assert kinds(plan) == OPENINGS


@pytest.mark.parametrize(
    ("unit", "header"),
    [("mm", 4), ("mm", 1), ("mm", 6), ("cm", 0), ("cm", 1), ("m", 4), ("in", 4), ("in", 5), ("ft", 6)],
)
def test_the_unit_is_found_whatever_the_header_says(tmp_path, unit, header):
    sheet = Sheet(unit, header).building()
    plan = sheet.read(tmp_path)
    assert plan.unit == unit
    assert_is_the_building(sheet, plan)
    assert "[plan] unit" in plan.notes[0]


@pytest.mark.parametrize(("unit", "header"), [("mm", 1), ("mm", 6), ("m", 4), ("cm", 4), ("in", 1), ("cm", 5)])
def test_with_no_doors_the_walls_give_the_unit(tmp_path, unit, header):
    assert Sheet(unit, header).building(doors=None, labels=False).read(tmp_path).unit == unit


def test_areas_in_labels_overrule_a_likely_header(tmp_path):
    sheet = Sheet("cm", 1).building(doors=None, labels=False)
    for name, room in ROOMS.items():
        sheet.text(f"{name}\\P{room.area / 0.3048**2:.0f} SF", room.centroid.coords[0])
    assert sheet.read(tmp_path).unit == "cm"


@pytest.mark.parametrize("doors", ["block", "arc", "spline", "lines"])
@pytest.mark.parametrize("layers", [None, {}])
def test_doors_of_any_make_on_named_layers_or_on_one(tmp_path, doors, layers):
    sheet = Sheet(layers=layers, turn=31).building(doors)
    plan = sheet.read(tmp_path)
    assert_is_the_building(sheet, plan)
    widths = sorted(np.linalg.norm(one.corners[1] - one.corners[0]) for one in plan.openings)
    assert widths == pytest.approx([0.8, 0.9, 1.0, 1.6, 2.0, 3.0], abs=0.11)  # unnamed windows go in steps of 0.1


def test_any_turn_and_any_origin_give_the_same_rooms(tmp_path):
    random = np.random.default_rng(3)
    for _ in range(6):
        sheet = Sheet(turn=random.uniform(0, 360), shift=tuple(random.uniform(-6e6, 6e6, 2))).building()
        assert_is_the_building(sheet, sheet.read(tmp_path))


def test_walls_as_hatches_and_as_loose_lines_that_miss_each_other(tmp_path):
    hatched, loose, random = Sheet().building(walls=False), Sheet().building(walls=False), np.random.default_rng(0)
    for ring in shapely.get_rings(shapely.get_parts(WALLS)):
        hatched.space.add_hatch(dxfattribs=hatched.on("walls")).paths.add_polyline_path(hatched.at(ring.coords))
        for start, end in zip(ring.coords, ring.coords[1:], strict=False):
            way = np.subtract(end, start) / np.linalg.norm(np.subtract(end, start))
            loose.line(start + way * random.uniform(-0.01, 0.02), end - way * random.uniform(-0.01, 0.02), "walls")
    assert_is_the_building(hatched, hatched.read(tmp_path))
    assert_is_the_building(loose, loose.read(tmp_path), 0.01)


def test_doorways_with_no_door_part_rooms_and_stay_open(tmp_path):
    sheet = Sheet().building(doors=None, labels=False)
    plan = sheet.read(tmp_path)
    assert max(sheet.misfits(plan)) < EXACT
    assert kinds(plan) == ["door", *["passage"] * 3, "window", "window"]


@pytest.mark.parametrize("layers", [None, {}])
def test_walls_of_one_line(tmp_path, layers):
    sheet = Sheet(layers=layers)
    for start, end in [((0, 0), (1, 0)), ((1.9, 0), (8, 0)), ((8, 0), (8, 4)), ((8, 4), (0, 4)), ((0, 4), (0, 0))]:
        sheet.line(start, end, "walls")
    sheet.line((5, 0), (5, 4), "walls")
    sheet.door((1, 0), 0, 0.9, 1)
    sheet.door((5, 1), 90, 0.9, -1)  # drawn over a wall that is not broken for it
    plan = sheet.read(tmp_path)
    assert sorted(room.outline.area for room in plan.rooms) == pytest.approx([2.95 * 3.95, 4.95 * 3.95], rel=0.005)
    assert kinds(plan) == ["door", "door"]


def test_wide_polylines_and_a_round_room(tmp_path):
    sheet = Sheet()
    sheet.outline(box(0, 0, 6, 4), "walls", const_width=200)
    for radius in 3000, 3200:
        sheet.space.add_circle((9100, 2000), radius, dxfattribs=sheet.on("walls"))
    areas = sorted(room.outline.area for room in sheet.read(tmp_path).rooms)
    assert areas == pytest.approx([5.8 * 3.8, np.pi * 9], rel=0.005)  # chords lie inside their arc


def test_furniture_a_grid_stairs_and_a_border_on_the_walls_layer(tmp_path):
    sheet = Sheet(layers={}).building("arc")
    sheet.outline(box(-5, -5, 18, 12), "walls")
    sheet.line((3, -3), (3, 9), "walls")
    sheet.outline(box(0, 3.5, 1.6, 4.3), "furniture")
    sheet.outline(box(0.6, 2.95, 1.05, 3.4), "furniture")
    for step in range(8):
        sheet.line((9.12, 3.6 + 0.28 * step), (11, 3.6 + 0.28 * step), "walls")
    plan = sheet.read(tmp_path)
    assert_is_the_building(sheet, plan)
    assert [(one.name, round(one.outline.area, 2)) for one in plan.furniture] == [("Table", 1.28)]


def test_tiles_and_desks_that_nearly_touch_part_no_room(tmp_path):
    sheet = Sheet(layers={}).building()
    for x in np.arange(5.5, 9, 0.5):
        sheet.line((x, 1.92), (x, 6), "walls")
    for y in 3.0, 3.82:
        sheet.outline(box(0, y, 4, y + 0.8), "furniture")
    assert_is_the_building(sheet, sheet.read(tmp_path))


def test_a_plan_inside_a_mirrored_block(tmp_path):
    sheet = Sheet().building()
    block = sheet.document.blocks.new("Ground floor with furniture", base_point=(1000, 0))
    for entity in list(sheet.space):
        sheet.space.move_to_layout(entity, block)
    sheet.space.add_blockref(block.name, (0, 0), dxfattribs={"xscale": -1})
    plan = sheet.read(tmp_path)
    mirrored = {name: shapely.transform(room, lambda xy: xy * [-1, 1] + [1, 0]) for name, room in ROOMS.items()}
    assert max(sheet.misfits(plan, mirrored)) < EXACT
    assert (names(plan), kinds(plan)) == (sorted(ROOMS), OPENINGS)


@pytest.mark.parametrize("hide", ["freeze", "off"])
def test_hidden_layers_are_left_out_unless_they_are_asked_for(tmp_path, hide):
    sheet = Sheet().building(labels=False)
    getattr(sheet.document.layers.add("A-WALL-OLD"), hide)()
    sheet.outline(box(2.5, 1.92, 2.6, 6), "A-WALL-OLD")
    plan = sheet.read(tmp_path)
    assert len(plan.rooms) == 4
    assert any("A-WALL-OLD" in note and "frozen" in note for note in plan.notes)
    assert len(sheet.read(tmp_path, walls=("a-wall*",)).rooms) == 5
    assert len(sheet.read(tmp_path, roles=(("A-WALL-OLD", "walls"),)).rooms) == 5


def test_what_is_overhead_or_underground_is_no_wall(tmp_path):
    sheet = Sheet().building()
    sheet.line((2, 1.92), (2, 6), "walls", linetype="DASHED")
    sheet.outline(box(3, 1.92, 3.2, 6), "xref$0$S-STEM-WALL")
    assert_is_the_building(sheet, sheet.read(tmp_path))


def test_several_drawings_on_a_sheet(tmp_path):
    sheet = Sheet().building()
    sheet.shift = (20, 0)
    sheet.building()
    sheet.shift = (0, -10)
    sheet.outline(box(0, 0, 11, 3) - box(0.3, 0.3, 10.7, 2.7), "walls")  # a section
    plan = sheet.read(tmp_path)
    assert sorted((one.rooms, one.chosen) for one in plan.drawings) == [(1, False), (4, True), (4, True)]
    second = sheet.read(tmp_path, within=plan.drawings[-1].within)
    sheet.shift = (20, 0)
    assert_is_the_building(sheet, second)
    with pytest.raises(NoRooms, match=r"no room lies in \[plan\] within, which is in metres.*19\.5"):
        sheet.read(tmp_path, within=((20000, -1000), (32000, 7000)))


@pytest.mark.parametrize(
    ("title", "is_raised"),
    [("SECTION A-A", False), ("Längsschnitt", False), ("First floor plan, section B", True), ("Annex", True)],
)
def test_a_section_with_named_rooms_is_told_by_its_title(tmp_path, title, is_raised):
    sheet = Sheet().building()
    sheet.text("SECTION A-A", (5, -1.5))  # where the plan is cut
    sheet.shift = (20, 0)
    sheet.outline(box(0, 0, 11, 3.3) - box(0.3, 0.3, 10.7, 3), "walls")
    sheet.text("Office", (5, 1.5))
    sheet.text("Ground floor", (12.5, 0.3))
    sheet.text(title, (5, -1.5))
    plan = sheet.read(tmp_path)
    assert [one.chosen for one in plan.drawings] == [True, is_raised]
    assert any("were left out" in note for note in plan.notes) != is_raised
    assert len(sheet.read(tmp_path, within=plan.drawings[1].within).rooms) == 1


@pytest.mark.parametrize(
    ("text", "name", "number", "area"),
    [
        ("{\\fArial|b1;\\LBüro}\\P1.04\\P20,40 m²", "Büro", "1.04", 20.4),
        ("%%uKITCHEN\\P10'11 x 12'", "KITCHEN", "", None),
        ("Aula de m\\U+00FAsica s=20.4 m2", "Aula de música", "", 20.4),
        ("204\\POPEN\\POFFICE\\P1,220 SF", "OPEN OFFICE", "204", 113.34),
        ("Kontor (20 m2)\\Ph = 2,50", "Kontor", "", 20),
        ("Lab\\PA: 20.4 m\\S2^ ;\\PFloor: vinyl", "Lab", "", 20.4),
        ("Camera\\Pmq. 20,40\\Ph 2.70 m", "Camera", "", 20.4),
        ("Séjour\\PHSP 2,50", "Séjour", "", None),
        ("OFFICE\\PCLG 9'-0\"", "OFFICE", "", None),
        ("Labor\\PH 2.01", "Labor", "H 2.01", None),
        ("Zenith", "Zenith", "", None),
        ("B.204", "Room B.204", "B.204", None),
    ],
)
def test_labels(tmp_path, text, name, number, area):
    sheet = Sheet().building(labels=False)
    sheet.text(text, (2.5, 4))
    sheet.text("PROVIDE FIRE DOOR TO STORE", (2.5, 2.5))
    sheet.text("+12.35", (1, 5))
    room = next(room for room in sheet.read(tmp_path).rooms if room.outline.contains(shapely.Point(2.5, 4)))
    assert (room.name, room.number, room.stated_m2) == (name, number, area and pytest.approx(area, abs=0.01))
    assert room.outline.area == pytest.approx(ROOMS["Office"].area, rel=EXACT)


def test_labels_in_attributes_and_in_an_unknown_language(tmp_path):
    sheet = Sheet(layers={**{role: role for role in ("walls", "doors", "windows")}, "labels": "L7"}).building(
        labels=False
    )
    sheet.document.blocks.new("T").add_attdef("N", (0, 0), height=150)
    words = ["Toimisto", "Neuvottelu", "Varasto", "Käytävä"]
    for word, room in zip(words, ROOMS.values(), strict=True):
        insert = sheet.space.add_blockref("T", sheet.at(room.centroid.coords[0]), dxfattribs=sheet.on("labels"))
        insert.add_auto_attribs({"N": word})
    assert names(sheet.read(tmp_path)) == sorted(words)


def test_an_open_plan_is_parted_between_its_labels_where_it_is_narrowest(tmp_path):
    sheet, rooms = Sheet(), {"Living room": box(0, 0, 6, 5), "Kitchen": box(6, 0, 9, 3)}
    floor = shapely.union_all(list(rooms.values()))
    sheet.outline(floor.buffer(0.3, join_style="mitre") - floor, "walls")
    for name, room in rooms.items():
        sheet.text(name, room.centroid.coords[0])
    plan = sheet.read(tmp_path)
    assert max(sheet.misfits(plan, rooms)) < EXACT
    assert not plan.walls.intersects(shapely.LineString([(5, 1.5), (7, 1.5)]))


def test_cubicles_belong_to_their_room(tmp_path):
    sheet = Sheet().building()
    for x in 5.12, 6.12:
        sheet.outline(box(x + 0.97, 4.5, x + 1, 6), "walls")
        sheet.outline(box(x, 4.5, x + 0.2, 4.53), "walls")
        sheet.door((x + 0.2, 4.5), 0, 0.75, 1)
    plan = sheet.read(tmp_path)
    assert names(plan) == sorted(ROOMS)
    assert max(sheet.misfits(plan)) < 0.01


def test_outlines_on_layers_name_their_rooms(tmp_path):
    sheet = Sheet().building(labels=False)
    sheet.outline(ROOMS["Office"], "Offices")
    sheet.outline(ROOMS["Meeting"], "E15-344")
    assert {"Offices", "Room E15-344"} < set(names(sheet.read(tmp_path)))


def test_a_label_with_no_room_is_reported_and_a_missing_wall_is_supplied(tmp_path):
    sheet = Sheet().building(walls=False)
    sheet.outline(WALLS - box(11, 2.2, 11.3, 5.7), "walls")
    sheet.text("Workshop", (20, 3))
    plan = sheet.read(tmp_path)
    assert max(sheet.misfits(plan)) < EXACT
    assert [note for note in plan.notes if "shut with a wall" in note and "Store" in note]
    assert [note for note in plan.notes if "Workshop" in note and "[plan] walls" in note]


def test_the_settings_overrule_every_guess(tmp_path):
    odd = {"walls": "TEXT", "doors": "dims", "windows": "roof", "labels": "L[1]"}
    sheet = Sheet(layers=odd).building()
    sheet.outline(box(2.5, 1.92, 2.6, 6), "Walls to come")
    plan = sheet.read(tmp_path, unit="mm", height=3.2, **{role: (layer,) for role, layer in odd.items()})
    assert_is_the_building(sheet, plan)
    assert plan.height == 3.2
    assert {one.name: one.role for one in plan.layers} == {"Walls to come": "ignored"} | {b: a for a, b in odd.items()}
