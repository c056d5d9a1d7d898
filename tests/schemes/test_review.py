"""A design is looked over as a whole, and its general layer redrawn where a designer would mark it."""

import numpy as np
import pytest

from luxinverse.search.review import review
from luxinverse.search.review.marks import FAULTS, Backdrop, marks_of
from luxinverse.search.review.redrawing import Redrawing, lines_of
from tests.schemes.test_following import places
from tests.standard.furnished import block, designed, judged, room, table

CELL_M, SIDE_M = 0.05, 6.0
GRID = np.array([(u, v) for u in (1.0, 3.0, 5.0) for v in (1.0, 3.0, 5.0)])


def empty_room(**keys):
    at = np.arange(round(SIDE_M / CELL_M) + 1) * CELL_M
    u, v = np.meshgrid(at, at, indexing="ij")
    margins = np.array([[[one, one], [SIDE_M - one, SIDE_M - one]] for one in (u, v)], np.float32)
    maps = {"misplaced": 0 * u, "missed": np.ones(u.shape), "parts_rows": np.zeros(u.shape, bool), "margins": margins}
    sizes = {"half_m": np.full(2, 0.05), "closest_m": 0.9, "widest_m": 2.8, "lit_within_m": np.array([1.5, 2.5])}
    none = {"others": (0, 2), "mirrors": (0, 6), "wanted": (0, 6), "floor": (0, 4)}
    usual = maps | sizes | {name: np.zeros(shape) for name, shape in none.items()}
    return Backdrop(origin=np.zeros(2), cell_m=CELL_M, evenness=np.ones(2), **(usual | keys))


def faults(drawing, **keys):
    marks = marks_of(empty_room(**keys), np.array([drawing], float))[0]
    return {name for name, mark in zip(FAULTS, marks, strict=True) if mark > 0.2}


def moved(which, step):
    return GRID + np.outer(which, step)


def test_an_even_grid_has_no_marks():
    assert not marks_of(empty_room(), GRID[None]).any()


@pytest.mark.parametrize(
    ("drawing", "fault"),
    [
        (GRID[:-1], "hole"),
        (np.vstack([GRID, [2.0, 2.0]]), "stray"),
        (moved(np.arange(9) == 4, [0.15, 0]), "near miss"),
        (moved(GRID[:, 0] == 3, [0.4, 0]), "uneven"),
        (GRID + np.array([0.55, 0]), "lopsided"),
        (GRID[GRID[:, 0] != 3], "pitch"),
        (GRID[GRID[:, 0] != 5] - [0.5, 0], "bare edge"),
    ],
)
def test_each_fault_is_marked(drawing, fault):
    assert fault in faults(drawing)


def test_a_wanted_place_is_marked_unless_some_layer_lights_it():
    near, far, served = ([[u, 1.0, 0.3, 0.3, 1.0, left]] for u, left in ((1.2, 1.0), (2.0, 1.0), (2.0, 0.0)))
    assert [faults(GRID, wanted=np.array(one)) for one in (near, far, served)] == [set(), {"unlit"}, set()]


@pytest.mark.parametrize("seed", range(4))
def test_marks_do_not_depend_on_the_order_or_the_way_round(seed):
    random = np.random.default_rng(seed)
    drawing = moved(random.random(9) < 0.3, [0.5, 0])[random.random(9) < 0.8]
    alike = np.array([drawing, random.permutation(drawing), SIDE_M - drawing, drawing[:, ::-1]])
    marks = marks_of(empty_room(), alike)
    assert marks == pytest.approx(np.tile(marks[0], (4, 1)), abs=1e-5)  # the margins are single floats


def test_on_tiles_every_redrawing_keeps_to_the_tiles():
    drawing, box = np.array([(u, v) for u in (0.9, 2.7, 5.1) for v in (1.5, 3.9)]), np.array([[0, 0], [SIDE_M, SIDE_M]])
    redrawing = Redrawing(empty_room(), box, [np.array([[4.03, 0.77]])], 0.6, drawing[0])
    for drawings in redrawing.near(drawing), redrawing.grids(0, lines_of(drawing[:, 1])):
        in_tiles = (drawings[~np.isnan(drawings)] - 0.3) / 0.6
        assert len(drawings) > 10 and in_tiles == pytest.approx(in_tiles.round(), abs=1e-6)


def changing_room():
    things = {"Lockers": block(0.1, 4.28, 4.4, 0.5, 1.9), "Bench": block(1.1, 2.3, 2.6, 0.5, 0.45)}
    return room(5.4, 4.8, 2.7, **things)


def test_lockers_get_their_row_near_enough_and_the_design_passes_when_it_is_calculated_anew():
    design = designed(model := changing_room(), "changing_room").best
    assert 4.28 - places(design, "downlight")[:, 1].max() < 0.9
    assert judged(model, design.luminaires, "changing_room").best.feasible


def test_the_quick_light_is_near_the_final_calculation(monkeypatch):
    errors, redrawn = [], review.Review.redrawn

    def compared(self, _most_marks):
        better, rows = redrawn(self, np.inf), self.design.plan.problem.rows
        for trial in self.weighing.passing[::10]:
            if whole := self.design.redrawn(trial.drawing, trial.way, trial.step):
                error = (self.weighing.base + trial.values - self.design.plan.problem.exact(whole)) / rows.weight
                errors.append(np.abs(error[rows.is_mean]).max())
        return better

    monkeypatch.setattr(review, "_WORTH_A_LOOK", 0.0)
    monkeypatch.setattr(review.Review, "redrawn", compared)
    designed(changing_room(), "changing_room")
    assert len(errors) > 3 and np.median(errors) < 0.05  # its reflections are of low rank, and it interpolates


def test_an_array_that_only_just_fails_is_redrawn_and_not_patched_with_a_second_lumen_step():
    shelves = {"Bookshelves 1": block(0.02, 0.6, 0.35, 6.2, 2.1)}
    shelves |= {f"Bookshelves {i}": block(x, 2.0, 0.6, 4.2, 1.6) for i, x in ((2, 1.5), (3, 3.2))}
    tables = {f"Reading table {x} {y}": table(x, y, 1.6, 1.0) for x in (5.2, 8.1) for y in (2.8, 5.4)}
    design = designed(room(10.6, 7.4, 3.0, **shelves, **tables), "library").best
    assert design.feasible and len({one.product.file for one in design.luminaires if one.layer == "general"}) == 1
