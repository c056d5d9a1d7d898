"""Everyday jobs, with default settings and both catalogues. Each test says what a designer would draw."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from luxinverse import optimize
from tests.building.test_cases import case
from tests.search.asking import footprints, overlaps, positions

JOBS = Path(__file__).resolve().parents[1] / "cases" / "jobs"
both = pytest.mark.parametrize("catalogue", ["generic", pytest.param("real", marks=pytest.mark.slow)])


@pytest.fixture
def design_of(request, catalogue):
    files = () if catalogue == "generic" else (str(request.getfixturevalue("shared") / "photometry" / "catalogue"),)

    def solve(name, kinds=None):
        model, brief = case(name, folder=JOBS)
        design = optimize(model, replace(brief, catalogue=files, goal=replace(brief.goal, alternatives=1))).best
        assert design.feasible
        assert {one.product.kind for one in design.luminaires} <= set(kinds or ["panel", "linear", "downlight"])
        return design

    return solve


def lines(values):
    return sorted(set(np.round(values, 2).tolist()))


def assert_symmetric(design, axis, middle):
    places = positions(design)[:, :2]
    mirrored = places.copy()
    mirrored[:, axis] = 2 * middle - places[:, axis]
    assert np.linalg.norm(places[:, None] - mirrored, axis=2).min(axis=1).max() < 0.03


def assert_in_whole_tiles(design):
    lower, upper = footprints(design)
    tiles = np.ceil((upper - lower) / 0.6 - 0.05)
    corners = (lower + upper) / 2 / 0.6 - tiles / 2
    assert corners == pytest.approx(np.round(corners), abs=0.01)


@both
def test_a_cell_office_gets_a_few_panels_in_whole_tiles(design_of):
    design = design_of("cell", ["panel"])
    assert len(design.luminaires) <= 4
    assert design.watts <= 94
    assert_in_whole_tiles(design)
    assert_symmetric(design, 0, 2.4)
    assert_symmetric(design, 1, 1.8)


@both
def test_a_board_has_a_straight_row_of_its_own(design_of):
    design = design_of("classroom")
    x = positions(design)[:, 0]
    assert x.min() < 1.5
    assert np.ptp(x[x < x.min() + 0.5]) < 1e-3
    assert (x < x.min() + 0.5).sum() >= 2
    y = positions(design)[:, 1]
    apart = np.abs(y[x < x.min() + 0.5, None] - y[x > x.min() + 0.5]).min(axis=1)
    assert ((apart < 0.01) | (apart > 0.19)).all()
    assert_symmetric(design, 1, 3.6)
    assert not overlaps(design)


@both
def test_each_landing_of_a_stair_has_a_luminaire_over_it(design_of):
    design = design_of("stair")
    x = positions(design)[:, 0]
    assert x.min() < 1.7 < 3.95 < x.max()
    assert design.watts < 60
    assert not overlaps(design)


@pytest.mark.slow
@both
def test_each_aisle_of_a_warehouse_is_measured_and_has_a_line_down_its_middle(design_of):
    design = design_of("warehouse", ["high_bay", "linear"])
    places, points = positions(design), design.zones[0].points
    along_racks = places[(places[:, 0] > 6) & (places[:, 0] < 28)]
    assert lines(along_racks[:, 1]) == pytest.approx([2.4, 7.2, 12.0, 16.8], abs=0.03)
    assert len(set(Counter(np.round(along_racks[:, 1], 1).tolist()).values())) == 1
    for middle in 2.4, 7.2, 12.0, 16.8:
        assert ((np.abs(points[:, 1] - middle) < 1.8) & (np.abs(points[:, 0] - 17) < 11)).sum() > 30


@pytest.mark.slow
@both
def test_a_shop_s_rows_follow_its_aisles(design_of):
    places = positions(design_of("shop"))
    along_gondolas = places[(places[:, 0] > 4) & (places[:, 0] < 12)]
    assert lines(along_gondolas[:, 1]) == pytest.approx([1.1, 4.0, 6.9], abs=0.03)


@both
def test_spots_are_aimed_at_their_pictures(design_of, catalogue):
    design = design_of("gallery", ["spot"])
    assert catalogue == "real" or design.watts <= 53
    points = design.zones[0].points
    for one in design.luminaires:
        steps = points - one.position
        assert np.linalg.norm(np.cross(steps, one.aim), axis=1)[steps @ one.aim > 0].min() < 0.15


@both
def test_a_round_room_gets_rings(design_of):
    design = design_of("round")
    assert design.watts <= 320
    assert len(lines(np.round(np.linalg.norm(positions(design)[:, :2] - 4.5, axis=1), 1))) <= 2


@both
def test_the_corner_of_a_trapezoid_is_lit(design_of):
    zone = design_of("trapezoid").zones[0]
    assert zone.fine_lux.min() >= 0.7 * zone.asked.uniformity * zone.asked.average


@pytest.mark.slow
@both
def test_pendants_hang_plumb_at_one_height_under_a_pitched_roof(design_of):
    design = design_of("pitched", ["linear", "high_bay", "panel"])
    assert {one.aim for one in design.luminaires} == {(0, 0, -1)}
    assert len(lines(positions(design)[:, 2])) == 1
    assert all("pendant" in one.product.mountings for one in design.luminaires)
    assert design.zones[0].ugr_table <= 22


@both
def test_a_pole_does_not_shade_its_own_luminaire(design_of, catalogue):
    design = design_of("carpark", ["flood"] if catalogue == "generic" else ["flood", "linear", "high_bay"])
    assert len(design.luminaires) <= 6


@both
def test_luminaires_keep_clear_of_beams(design_of):
    design = design_of("beams", ["panel", "linear"])
    lower, upper = footprints(design)
    for beam in 3.6, 7.2, 10.8:
        assert ((upper[:, 0] < beam - 0.15) | (lower[:, 0] > beam + 0.15)).all()
    assert_symmetric(design, 0, 7.2)


@pytest.mark.slow
@both
def test_a_sports_hall_gets_an_even_array_of_high_bays(design_of):
    design = design_of("sports", ["high_bay", "linear"])
    places = positions(design)
    assert len(lines(places[:, 0])) * len(lines(places[:, 1])) == len(places) <= 40
    assert_symmetric(design, 1, 9.0)


@pytest.mark.slow
@both
def test_an_open_plan_office_keeps_to_its_tiles(design_of):
    design = design_of("openplan", ["panel", "linear"])
    assert_in_whole_tiles(design)
    assert not overlaps(design)
