"""Exits and routes are inferred, and the user has the last word."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from shapely import box as rect

from benchmarks.rooms import read_building
from luxinverse import calculate
from luxinverse.design.brief import Brief, Emergency, RoomRule, brief_for_rooms
from luxinverse.design.result import Outcome
from tests.building.plans import door, flight, nameless, solid, storey
from tests.escape.floors import escape_lit, leaf, wing, with_doors


@cache
def lit_wing():
    return escape_lit(wing())


def places(things):
    return sorted(np.round(one.position[:2]).tolist() for one in things)


def test_the_outer_doors_are_the_exits_and_each_has_a_sign_and_a_light_outside():
    scene = lit_wing().emergency
    assert places(scene.exits) == [[0, 1], [19, 12]]
    for final in scene.exits:
        steps = [np.subtract(one.position, final.position) for one in scene.luminaires]
        beyond = [step @ final.outward for step in steps if np.hypot(*step[:2]) <= 2]
        assert min(beyond) < 0 < max(beyond)
        assert any(np.hypot(*np.subtract(one.position, final.position)[:2]) < 0.2 for one in scene.signs)
    assert any(one.code == "escape" and "proposal" in one.text for one in lit_wing().findings)


def test_the_routes_keep_to_the_corridor_and_lead_to_an_exit():
    routes = [one for one in lit_wing().emergency.routes if one.room == "Corridor"]
    lines = shapely.MultiLineString([np.array(one.points)[:, :2] for one in routes])
    assert (rect(0, 0, 20, 2) | rect(18, 0, 20, 12)).buffer(0.01).contains(lines)
    assert all(lines.distance(shapely.Point(at)) < 0.2 for at in [(0, 1), (1, 2), (5.2, 2), (9.4, 2), (5, 0)])


def test_a_hall_is_an_open_area_and_a_small_office_needs_nothing():
    scene = lit_wing().emergency
    (hall,) = (zone for zone in scene.zones if zone.role == "open area")
    assert hall.area_m2 == pytest.approx(9 * 7, rel=0.01) and hall.minimum >= 0.5
    assert {one.room for one in scene.luminaires} == {"Corridor", hall.room}


def test_a_room_with_no_door_fails_and_no_other():
    design = lit_wing()
    (finding,) = (one for one in design.findings if one.code == "no_way_out")
    assert {check.room for check in design.emergency.all_checks if not check.met} == {finding.room}
    assert design.outcome(finding.room) is Outcome.FAILED and not design.feasible


def test_a_model_with_no_exit_is_told_what_to_do_and_a_marked_exit_mends_it():
    design = escape_lit(wing(outer_doors=False))
    assert not design.emergency.feasible
    assert any(one.code == "no_exit" and "exits = " in one.text for one in design.findings)
    marked = escape_lit(wing(outer_doors=False), exits=((0, 1, 0), (13, 7, 0), (50, 50, 0)))
    assert marked.emergency.feasible and places(marked.emergency.exits) == [[0, 1], [13, 7]]
    assert any(one.where == (50, 50, 0) for one in marked.findings)


def test_a_closed_door_turns_the_routes_round_and_the_bend_gets_a_light_and_a_sign():
    scene = escape_lit(wing(), closed=((0, 1, 1),)).emergency
    assert places(scene.exits) == [[19, 12]]
    (bend,) = (one for one in scene.emphasis if one.kind == "change of direction")
    assert min(np.hypot(*np.subtract(one.position, bend.position)[:2]) for one in scene.luminaires) <= 2
    (sign,) = (one for one in scene.signs if one.double_sided and one.position[0] > 17)
    assert sign.arrow == "left" and sign.direction[1] > 0.9


def test_a_drawn_route_equipment_and_a_risky_room_get_their_light():
    marks = {"routes": (((2, 3, 0), (2, 6, 0)),), "equipment": ((12, 0, 1.2),), "high_risk": ((6, 4, 0.8),)}
    zones = escape_lit(wing(), **marks).emergency.zones
    least = {zone.role: zone.minimum for zone in zones if zone.room != "Corridor" or zone.role == "equipment"}
    assert least["escape route"] >= 1 and least["equipment"] >= 5 and least["high-risk task"] >= 50
    assert all(check.met for zone in zones for check in zone.checks)


def test_the_upper_storey_escapes_by_the_stair_whose_every_tread_is_lit():
    well, exit_door = rect(0, 0, 9, 2), door(-0.1, 1, along="y")
    below = storey([well], height=2.8, doors=[exit_door], voids=[rect(2, 0, 6.76, 2)])
    above = storey([well], z=3.0, voids=[])
    above["floor"] = solid(well - rect(2, 0, 6.76, 2), 2.8, 3.0)
    below["ceiling"] = []
    model = nameless(below, above, {"floor": flight(2, 0, 2, 17, 3 / 17), "Door": solid(leaf(exit_door), 0, 2.1)})
    brief = Brief(rooms=(RoomRule(preset="stairs"),), quality="draft", emergency=Emergency())
    scene = calculate(model, brief).best.emergency
    treads = np.vstack([zone.points for zone in scene.zones if zone.role == "tread"])
    assert set(range(1, 17)) <= set(np.round(treads[:, 2] * 17 / 3).tolist())
    assert all(zone.minimum >= 1 for zone in scene.zones)
    assert any(route.points[0][2] > route.points[-1][2] + 2 for route in scene.routes)


def test_a_bend_between_two_exits_is_a_point_of_emphasis():
    (bend,) = (one for one in lit_wing().emergency.emphasis if one.kind == "change of direction")
    assert rect(17.5, 0, 20, 2.5).contains(shapely.Point(bend.position))


def test_a_route_that_is_drawn_from_door_to_door_takes_the_place_of_the_one_found():
    rooms = [rect(0, 0, 8, 2), rect(0, 2.2, 8, 8), rect(0, 8.2, 4, 12)]
    model = with_doors(rooms, [door(-0.1, 1, along="y"), door(1, 2.1), door(1, 8.1)])
    detour = ((1, 8, 0), (7, 7, 0), (7, 3, 0), (1, 2.2, 0))
    scene = escape_lit(model, routes=(detour,)).emergency
    (route,) = (one for one in scene.routes if one.room != "Corridor")
    assert scene.feasible and not route.inferred


@pytest.mark.slow
@pytest.mark.parametrize("name", ["duplex", "institute", "office"])
def test_real_buildings_have_their_ways_out_lit(shared, name):
    """Among them are an open side under a flight, and a revolving door."""
    brief = replace(brief_for_rooms(), quality="draft", emergency=Emergency())
    assert calculate(read_building(shared, name), brief).best.emergency.feasible


def test_the_ground_in_the_shadow_of_a_porch_is_no_part_of_its_landing():
    porch, ground = solid(rect(-1.4, 0, -0.2, 2), -0.4, 0), solid(rect(-6, -3, -0.2, 5), -0.5, -0.4)
    scene = escape_lit(with_doors([rect(0, 0, 8, 2)], [door(-0.1, 1, along="y")], floor=porch + ground)).emergency
    (outside,) = (zone for zone in scene.zones if zone.role == "outside")
    assert scene.feasible and np.abs(outside.points[:, 2]).max() < 0.01
