"""Finding tasks, and judging each at its own height by its own row."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import box as rect

from luxinverse import list_rooms
from luxinverse.building.furniture_words import OTHER, UNNAMED, kind_by_name
from luxinverse.design.brief import TaskRule
from tests.building.plans import nameless, storey
from tests.rooms import model_of, moved, shoebox
from tests.standard.furnished import array, block, brief_for, checks, designed, judged, missed, not_judged, room, table


def tasks(model, preset="office", rule=None, **keys):
    (found,) = list_rooms(model, brief_for(preset, rule, **keys))
    return found.tasks


def described(found):
    return [(task.kind, task.preset, round(task.height_m, 2)) for task in found]


@pytest.mark.parametrize(
    ("name", "sort", "kind"),
    [
        ("Desk.003", "", "desk"),
        ("Desk chair", "", OTHER),
        ("Höhenverstellbarer Schreibtisch", "", "desk"),
        ("Counter Top w Sink Hole", "", "worktop"),
        ("Bedside table", "", OTHER),
        ("Embedded part", "", UNNAMED),
        ("WineBar", "", "counter"),
        ("BackBar", "", "shelf"),
        ("Board table", "", "table"),
        ("Кровать двуспальная", "", "bed"),
        ("IfcFurniture/Item 7", "DESK", "desk"),
        ("IfcSanitaryTerminal/Type A", "WASHHANDBASIN", "basin"),
        ("IfcWall/Gypsum board", "", OTHER),
        ("IfcSlab/Table", "", OTHER),
    ],
)
def test_names_and_classes_tell_the_kind(name, sort, kind):
    assert kind_by_name(name, sort) == kind


@pytest.mark.parametrize(
    ("preset", "things", "expected"),
    [
        ("office", {"Desk": table(1, 1), "Chair": block(1.5, 2, 0.5, 0.5, 0.45)}, ("desk", "office", 0.74)),
        ("office", {"Cube": table(1, 1), "Cube2": block(4, 0, 1, 0.6, 2)}, ("desk", "office", 0.74)),
        ("canteen", {"Cube": table(1, 1)}, ("table", "canteen", 0.74)),
        ("kitchen", {"Cube": block(0, 0, 4, 0.7, 0.9)}, ("worktop", "kitchen", 0.9)),
        ("entrance_hall", {"Reception": block(2, 2, 2.5, 0.7, 1.1)}, ("counter", "reception", 1.1)),
        ("warehouse", {"Workbench": table(1, 1, height=0.9)}, ("bench", "workshop", 0.9)),
        ("ward", {"Cube": block(1, 0.05, 1, 2.1, 0.6)}, ("bed", "ward_reading", 1.1)),
        ("classroom", {"Cube": block(1, 3.96, 3, 0.04, 1.2, z=0.9)}, ("board", "board", 1.5)),
        ("library", {"Bookcase": block(1, 3.65, 3, 0.35, 1.9)}, ("shelf", "bookshelves", 1.1)),
        ("toilet", {"Washbasin": block(1, 0, 0.6, 0.45, 0.15, z=0.7)}, ("basin", "toilet", 0.86)),
    ],
)
def test_each_kind_is_found_at_its_own_height(preset, things, expected):
    assert described(tasks(room(**things), preset)) == [expected]


def test_a_picture_a_sill_and_a_sideboard_are_no_tasks():
    things = {"A": block(1, 3.96, 3, 0.04, 1.2, z=0.9), "B": block(1, 0, 3, 0.2, 0.04, z=0.85)}
    assert not tasks(room(**things, Sideboard=block(5.5, 1, 0.5, 2, 0.8)))


def test_tasks_turn_and_move_with_their_room():
    objects, move = moved(shoebox() | {"Desk": table(1, 1)}, 33, (120, -40, 7))
    (task,) = tasks(model_of(objects))
    assert task.at == pytest.approx(move((1.8, 1.4, 0.74)), abs=0.05)


def test_a_task_is_added_retyped_or_dismissed():
    model = room(Desk=table(1, 1), Bureau=table(4, 2))
    rules = (
        TaskRule(at=(1.5, 1.2, 0.74), kind="bench"),
        TaskRule(at=(4.5, 2.2, 0.8), dismiss=True),
        TaskRule(at=(3, 3.9, 1.5), kind="board"),
        TaskRule(at=(4, 0.8, 0.9), preset="technical_drawing", size=(1.2, 0.9)),
    )
    result = judged(model, array("panel_600_opal_4000"), tasks=rules)
    zones = {zone.asked.preset: zone for zone in result.best.zones[1:]}
    assert set(zones) == {"workshop", "wall_board", "technical_drawing"}
    assert zones["technical_drawing"].area_m2 == pytest.approx(1.08)
    assert zones["wall_board"].normals == pytest.approx(np.tile([0, -1, 0], (len(zones["wall_board"].lux), 1)))
    assert "Its desk 1: dismissed." in not_judged(result)
    assert not tasks(model, rule={"tasks": False})
    (lost,) = [
        one for one in judged(model, array("downlight_opal_600"), tasks=(TaskRule(at=(9, 9, 1)),)).findings if one.where
    ]
    assert lost.code == "rule_matches_nothing"


def test_a_worktop_in_the_shade_of_a_hood_fails_a_kitchen_whose_aisles_pass():
    model = room(Range=block(0, 0, 3, 0.9, 0.9), Hood=block(0, 0, 3, 1.1, 0.4, z=1.9))
    plane, top = judged(model, array("panel_600_low-glare_4000"), "kitchen").best.zones
    assert checks(plane)["average"].met
    assert top.role == "task"
    assert top.points[:, 2] == pytest.approx(0.9, abs=0.01)
    assert not checks(top)["average"].met


def test_a_task_that_needs_more_than_its_room_has_a_surround_and_a_background():
    model, lamps = room(8, 6, Desk=table(3, 2.6)), array("spot_36_2000", 7.6, 6, counts=(1, 1))
    design = judged(model, lamps, "corridor").best
    found = checks(design.zones[1])
    assert [found[key].required for key in ("average", "surround", "background")] == [500, 300, 100]
    assert [found[f"{key}_uniformity"].required for key in ("surround", "background")] == [0.4, 0.1]
    assert {"surround", "background"} <= missed(design)
    assert "surround" not in checks(judged(model, lamps).best.zones[1])


def test_the_search_lights_a_desk_in_a_corner_and_copies_it_to_a_like_room():
    desks = {"wood": table(0.1, 0.1)[1] + table(4.3, 0.1)[1]}
    result = designed(nameless(storey([rect(0, 0, 4, 4), rect(4.2, 0, 8.2, 4)]), desks))
    assert result.best.feasible
    assert len(result.same_as) == 1
    first, second = (zone for zone in result.best.zones if zone.role == "task")
    assert second.points == pytest.approx(first.points + np.array([4.2, 0, 0]), abs=0.01)
    assert min(first.average, second.average) >= 500


def test_the_schools_rows_hold_where_most_of_the_floor_is_for_teaching():
    model = nameless(storey([rect(0, 0, 8, 7), rect(8.2, 0, 12, 7)]))
    brief = brief_for(None, {"at": (1, 1, 1), "rename": "Classroom"})
    hall = replace(brief.rooms[0], at=(9, 1, 1), rename="Entrance hall")
    office = replace(brief.rooms[0], rename="Office")
    for first, preset in (brief.rooms[0], "school_entrance_hall"), (office, "entrance_hall"):
        assert list_rooms(model, replace(brief, rooms=(first, hall)))[1].preset == preset
