"""Which surfaces are solved."""

import numpy as np
import pytest

from luxinverse.geometry.patches import build_patches
from luxinverse.geometry.prepare import prepare_geometry
from luxinverse.transport.quality import QUALITIES
from luxinverse.transport.radiosity import solve_room
from tests.rooms import box, model_of


def solved_m2(cut_out):
    """A cube of 3 m that lacks a side, so that its inside sees the sky too."""
    model = model_of({"Room": ("wall", box((0, 0, 0), (3, 3, 3))[:-1])})
    geometry = prepare_geometry(model)
    marked = geometry.to_room(np.array([[1.5, 1.5, 1.0]]))
    return solve_room(geometry, geometry.scattered(model), marked, QUALITIES["draft"], cut_out).area.sum()


def test_the_outside_of_a_room_that_is_cut_out_of_a_building_is_not_solved():
    assert solved_m2(cut_out=True) == pytest.approx(45, rel=0.01)
    assert solved_m2(cut_out=False) == pytest.approx(90, rel=0.01)


def test_of_a_cut_out_the_furniture_is_solved_and_the_room_next_door_is_not():
    rooms = box((0, 0, 0), (4, 3, 3)) + box((4.2, 0, 0), (8, 3, 3))
    hung = box((1, 1, 1), (2, 2, 1.5)) + box((3, 1, 2), (3.05, 1.05, 2.05))
    model = model_of({"Rooms": ("wall", rooms), "Furniture": ("wall", hung)})
    geometry = prepare_geometry(model)
    marked = geometry.to_room(np.array([[0.5, 0.5, 0.8]]))
    some, every = (build_patches(geometry, marked, 3000, 0.2, cut_out) for cut_out in (True, False))
    assert (some.lit == every.lit).all()
    assert some.area[some.lit].sum() == pytest.approx(66 + 4 + 6 * 0.05**2, abs=1e-3)
    assert some.exposed.sum() < every.exposed.sum() / 2  # the rest was never looked at
