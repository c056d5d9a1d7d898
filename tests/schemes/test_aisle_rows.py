"""Rows run down the middle of aisles, from wall to wall."""

import numpy as np
import pytest

from tests.schemes.test_following import places
from tests.standard.furnished import block, designed, room, table


def lines(design):
    x, y, _ = places(design, layer="general").round(2).T
    return np.unique(x), np.unique(y)


@pytest.mark.parametrize("height", [2.0, 2.3], ids=["under the room's cut", "so high that its plan goes round them"])
def test_each_aisle_of_an_archive_has_a_linear_row_that_runs_on_over_the_cross_aisle(height):
    shelves = {f"Shelving {x}": block(x, 1.5, 0.6, 3.48, height) for x in (0.02, 1.6, 3.2, 4.78)}
    design = designed(room(5.4, 5, 2.8, **shelves), "archive").best
    x, y = lines(design)
    assert design.feasible and {one.product.sort for one in design.luminaires} == {"linear"}
    assert x == pytest.approx([1.11, 2.7, 4.29], abs=0.03) and y.min() < 1.5
    assert len(design.luminaires) == len(x) * len(y) and all(abs(one.c0[1]) > 0.99 for one in design.luminaires)


def test_open_floor_beside_the_stacks_gets_rows_on_the_same_cross_lines():
    stacks = {f"Bookshelves {x}": block(x, 1.2, 0.6, 3.6, 1.9) for x in (1.3, 3.2)}
    design = designed(room(8.4, 6, 3, **stacks), "library").best
    x, y = lines(design)
    assert design.feasible and (x > 4.5).sum() >= 2 and len(places(design, layer="general")) == len(x) * len(y)


def test_racks_in_a_high_hall_get_linear_high_bays_and_nothing_made_for_sports():
    racks = {f"Pallet racking {y}": block(3, y, 9, 1.1, 4.8) for y in (0.05, 4.2, 8.35)}
    design = designed(room(15, 9.5, 6.5, **racks), "warehouse").best
    assert design.feasible and all("high bay linear" in one.product.name for one in design.luminaires)
    assert {2.7, 6.8} <= set(lines(design)[1].round(1))


def test_an_aisle_for_a_fork_lift_has_its_row_down_the_middle():
    racks = {f"Pallet racking {y}": block(0.05, y, 11.9, 1.1, 4.5) for y in (0.05, 5.35)}
    design = designed(room(12, 6.5, 6, **racks), "warehouse").best
    assert design.feasible and lines(design)[1] == pytest.approx([3.25], abs=0.03)


def test_a_warehouse_with_dark_corners_beside_its_racks_still_passes():
    racks = {f"Pallet racking {y}": block(5, y, 13.5, deep, 4.5) for y, deep in ((0.1, 1.1), (5.35, 2.3), (11.8, 1.1))}
    assert designed(room(20, 13, 6, **racks), "warehouse").best.feasible


def test_a_cross_aisle_whose_corners_would_be_dark_gets_a_row_along_it():
    racks = {f"Pallet racking {y}": block(0.05, y, 11.5, deep, 5) for y, deep in ((0.05, 1.1), (4, 2.2), (9.05, 1.1))}
    design = designed(room(13.1, 10.2, 6.5, **racks), "warehouse").best
    turned = np.array([one.position for one in design.luminaires if abs(one.c0[1]) > 0.99])
    assert design.feasible and len({one.product.file for one in design.luminaires}) == 1
    assert len(turned) >= 3 and turned[:, 0] == pytest.approx(12.33, abs=0.05)
    assert np.ptp(np.diff(np.sort(turned[:, 1]))) < 0.02


def test_long_low_bookshelves_have_their_aisle_too():
    shelves = {"Bookshelves": block(0.3, 0.02, 6.3, 0.35, 2.1), "Low bookshelves": block(1.5, 1.6, 4, 0.6, 1.2)}
    design = designed(room(7, 5, 3, **shelves), "library").best
    assert design.feasible and lines(design)[1][0] == pytest.approx(0.98, abs=0.05)
    assert design.zones[0].average < 1.6 * 500


def test_a_desk_in_an_archive_has_a_lamp_and_leaves_the_aisles_their_rows():
    shelves = {f"Shelving {y}": block(0.05, y, 4.3, 0.65, 2.1) for y in (1.4, 3)}
    design = designed(room(6, 4.8, 2.6, Desk=table(0.4, 0.02, 1.4, 0.6), **shelves), "archive").best
    assert design.feasible and {one.product.sort for one in design.luminaires} == {"linear", "desk_lamp"}
