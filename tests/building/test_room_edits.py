"""Rooms as a brief or the model's spaces divide them, where that differs from the walls."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import box as rect

from luxinverse.design.brief import Brief, Goal, RoomRule
from luxinverse.engine.building.survey import list_rooms
from luxinverse.engine.optimize import optimize
from luxinverse.geometry.model import Space
from tests.building.plans import nameless, solid, storey
from tests.rooms import generic

PAIR = rect(0, 0, 3, 3), rect(3.2, 0, 6.2, 3)


def test_merging_and_renaming():
    rule = RoomRule(at=(1, 1, 1), rename="Kitchen", merge=((5, 1, 1),))
    (room,) = list_rooms(nameless(storey(PAIR)), Brief(rooms=(rule,)))
    assert (room.name, room.guessed_from, room.area_m2) == ("Kitchen", "name", pytest.approx(6.2 * 3))
    assert "kitchen" in room.preset


def test_splitting():
    rooms = list_rooms(nameless(storey(PAIR)), Brief(rooms=(RoomRule(name="1.01", split=((2, 0, 0), (2, 3, 0))),)))
    areas = {room.name: room.area_m2 for room in rooms}
    assert areas == pytest.approx({"Room 1.01 a": 6, "Room 1.01 b": 3, "Room 1.02": 9})


def test_floor_that_no_space_covers_is_warned_of():
    model = replace(nameless(storey(PAIR)), spaces=[Space("Space", "Store", np.array(solid(PAIR[0], 0, 2.8)[:4]))])
    result = optimize(model, Brief(rooms=(RoomRule(),), catalogue=generic("downlight"), goal=Goal(alternatives=1)))
    assert [room.name for room in result.rooms] == ["Store"]
    assert result.warnings == [
        "No space covers this floor, so it is neither lit nor judged: 9.0 m² around (4.7, 1.5, 1.0) m."
    ]


def test_a_room_with_no_glare_limit_does_not_dazzle_the_one_that_it_is_open_to():
    rules = (
        RoomRule(name="1.01", split=((5, 0, 0), (5, 4, 0))),
        RoomRule(at=(1, 1, 1), preset="living_room"),
        RoomRule(at=(6, 1, 1), preset="entrance_hall"),
    )
    brief = Brief(rooms=rules, catalogue=generic("downlight"), goal=Goal(minimize="cost", alternatives=1))
    design = optimize(nameless(storey([rect(0, 0, 8, 4)], height=2.6)), brief).best
    assert design.feasible, design.warnings
