"""Stairs, tiers and ramps are measured, and whatever is not is said."""

import json

import numpy as np
import pytest
from shapely import box as rect

from luxinverse import calculate, list_rooms, write_result
from luxinverse.design.brief import Daylight, Mount, Zone
from luxinverse.report.html import write_report
from tests.building.plans import assert_rooms, door, flight, level, nameless, storey, upright
from tests.rooms import box, model_of, shoebox
from tests.standard.furnished import array, block, brief_for, designed, judged, room

PANELS = array("panel_600_low-glare_3500")


def codes(result):
    return {one.code for one in (*result.findings, *result.best.findings)}


def test_a_tiered_hall_is_one_room_whose_plane_follows_the_tiers():
    tiers = [face for i in range(1, 5) for face in box((0, 2 + 2 * i, 0), (10, 4 + 2 * i, 0.35 * i))]
    model = nameless(storey([rect(0, 0, 10, 12)], height=5), {"floor": tiers})
    (hall,) = list_rooms(model)
    assert hall.preset == "lecture_hall"
    points = judged(model, array("office_louvre_600_4000", 10, 12, 4.98, (4, 5)), None).best.zones[0].points
    assert points[:, 2] == pytest.approx(0.8 + 0.35 * np.maximum((points[:, 1] - 2) // 2, 0), abs=0.01)
    assert len(np.unique(points[:, 2].round(2))) == 5


def test_a_stair_is_measured_and_lit_on_every_landing_and_flight():
    up = flight(1.4, 0, 1.2, 8, 0.175)
    back = [face * [-1, 1, 1] + [5.04, 1.3, 0] for face in flight(1.4, 0, 1.2, 8, 0.175, z=1.4)]
    landings = box((3.64, 0, 1.25), (5, 2.5, 1.4)) + box((0, 0, 2.6), (1.4, 2.5, 2.8))
    model = nameless(storey([rect(0, 0, 5, 2.5)], height=5.5), {"floor": up + back + landings})
    design = designed(model, "stairs").best
    points = np.vstack([zone.points for zone in design.zones])
    assert np.unique((points[:, 2] / 0.175).round()).tolist() == list(range(17))
    assert design.feasible
    assert min(zone.minimum for zone in design.zones) >= 40


def test_a_dark_ramp_fails_the_room_that_it_leads_from():
    hall, slope = rect(0, 0, 8, 6), rect(8, 0, 20, 3)

    def rising(height):
        return lambda x, _: height + (x - 8) * 0.15

    shell = storey([hall], sheets=True, doors=[door(8, 1.5, 3, "y")], head=2.8)
    sides = upright(slope.boundary - rect(7, 0.01, 9, 2.99), 0, rising(2.8))
    model = nameless(shell, {"floor": level(slope, rising(0)), "ceiling": level(slope, rising(2.8)), "wall": sides})
    result = judged(model, array("linear_opal_4000", 8, 6, counts=(2, 2)), "car_park")
    (ramp,) = (zone for zone in result.best.zones if zone.role == "ramp")
    assert ramp.average < 75
    assert {check.room for check in ramp.checks} == {result.rooms[0].name}
    assert result.best.verdict(result.rooms[0].name) is False


def test_a_cavity_in_a_wall_is_no_room_but_a_narrow_passage_with_a_door_is():
    hall, gap = rect(0, 0, 8, 6), rect(0, 6.2, 8, 7.1)
    assert_rooms(nameless(storey([hall, gap])), hall)
    assert_rooms(nameless(storey([hall, gap], doors=[door(2, 6.1)])), hall, gap)


def test_a_balcony_that_no_door_leads_to_is_no_room():
    hall, deck = rect(0, 0, 8, 6), rect(2, 6.2, 6, 7.2)
    rails = upright(deck.boundary - rect(0, 6, 8, 6.21), 0, 1.25)
    assert_rooms(nameless(storey([hall]), {"floor": level(deck, 0) + level(deck, 2.9), "wall": rails}), hall)


def test_a_model_with_no_ceiling_is_told_so():
    parts = shoebox()
    del parts["Ceiling"]
    zones = (Zone(object="Floor", preset="office", average=500),)
    brief = brief_for(luminaires=PANELS, zones=zones, mounts=(Mount(object="Walls"),))
    assert "no_ceiling" in codes(calculate(model_of(parts), brief))
    assert "no_ceiling" not in codes(judged(room(), PANELS))


def test_daylight_in_a_model_with_no_glass_is_told_so():
    assert "no_glass" in codes(judged(room(3, 3), array("downlight_opal_600", 3, 3), daylight=Daylight()))


def test_what_is_left_out_is_in_the_result_and_the_report(tmp_path):
    result = judged(
        room(6, 1.8, Cupboard=block(2, 0, 2, 0.6, 2.0)), array("downlight_opal_600", depth=2.4, counts=(3, 1))
    )
    write_result(result, tmp_path / "result.json")
    write_report(result, tmp_path / "report.html")
    written = json.loads((tmp_path / "result.json").read_text())
    texts = written["rooms"][0]["not_judged"]
    assert any("furniture" in text for text in texts)
    assert any("shorter than 2 m" in text for text in texts)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in texts)
    assert "EN 12464-1:2021, 34.2" in page
    assert written["standard"] == "EN 12464-1:2021"
    assert all(set(one) >= {"code", "room", "where", "text"} for one in written["findings"])
    assert written["zones"][0]["role"] == "working plane"
    assert all(check["source"] for check in written["zones"][0]["checks"])
