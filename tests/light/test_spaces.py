"""Which surfaces are solved."""

import numpy as np
import pytest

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
