"""Snapping an outline's corners, and lining storeys up."""

import numpy as np
import pytest

from luxinverse.blender.view.snapping import Snapper
from luxinverse.plan.stacking import shift_onto, thinned

REACH = 0.2


def traced(pointers, lines=()):
    snapper, corners = Snapper(np.reshape(lines, (-1, 2, 2)).astype(float), 0.05), []
    for pointer in pointers:
        corners.append(snapper.snap(np.array(pointer, float), corners, REACH).point)
    return np.array(corners)


def test_a_shaky_hand_draws_a_square_outline_that_closes():
    pointers = [(0.01, -0.02), (6.02, 0.2), (5.9, 2.99), (3.01, 3.1), (3.1, 5.01), (0.13, 5.2), (0.1, -0.1)]
    assert traced(pointers) == pytest.approx(np.array([(0, 0), (6, 0), (6, 3), (3, 3), (3, 5), (0, 5), (0, 0)]))


def test_right_angles_follow_a_first_side_that_is_askew():
    a, b, c, d = traced([(0, 0), (4, 3), (2.3, 5.5), (-1.9, 2.5)])
    assert b == pytest.approx((4, 3)) and [(b - a) @ (c - b), (c - b) @ (d - c), (d - c) @ (a - d)] == pytest.approx(
        [0] * 3
    )


def test_corners_go_to_the_ends_crossings_and_faces_of_the_drawings_lines():
    lines = [[(0.03, 0.07), (9, 0.07)], [(4.11, -1), (4.11, 9)], [(-1, 3.33), (3, 3.33)]]
    corners = traced([(0.1, 0.15), (4.0, 0.2), (4.2, 3.26), (1.52, 3.3), (1.5, 0.2)], lines)
    assert corners[:2] == pytest.approx(np.array([(0.03, 0.07), (4.11, 0.07)]))
    assert corners[2, 0] == pytest.approx(4.11) and corners[4] == pytest.approx((corners[3, 0], 0.07))
    assert traced([(2, 3.4)], lines)[0] == pytest.approx((2, 3.33))


def test_a_side_along_a_wall_does_not_jump_to_the_corner_across_it():
    lines = [[(0, 0), (9, 0)], [(0, -0.15), (4, -0.15)]]
    assert traced([(0, 0.01), (4.01, 0.03)], lines)[1] == pytest.approx((4, 0))
    assert traced([(0, 0.01), (4.01, -0.13)], lines)[1] == pytest.approx((4, -0.15))


@pytest.mark.parametrize("shift", [(0, 0), (-41.237, 3.5), (2e5, 5e6)])
def test_a_smaller_storey_is_lined_up_by_the_corners_that_it_shares(shift):
    random = np.random.default_rng(2)
    below = random.uniform(0, 30, (120, 2))
    above = np.concatenate([below[below[:, 0] < 10][:12], random.uniform(0, 10, (40, 2))]) - shift
    assert shift_onto(thinned(above), thinned(below)) == pytest.approx(shift, abs=1e-6)
