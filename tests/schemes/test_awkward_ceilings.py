"""Ceilings on which no grid lies well, and a search that knows when to give up."""

import numpy as np
import pytest
import shapely
from scipy.spatial import cKDTree
from shapely import box as rect

from luxinverse import list_rooms
from luxinverse.design.schemes.character import OUT_OF_CHARACTER
from luxinverse.engine.building.one_range import families_for
from luxinverse.search.layers.along_walls import AlongWalls
from luxinverse.search.layers.effort import Effort
from tests.building.plans import door, nameless, storey
from tests.standard.furnished import designed


def bent(turn_degrees, width=5.0):
    way = np.radians(turn_degrees)
    middle = shapely.LineString([(0, 0), (9, 0), (9 + 8 * np.cos(way), 8 * np.sin(way))])
    return middle.buffer(width / 2, cap_style="flat", join_style="mitre")


@pytest.mark.parametrize(("turn", "width"), [(25, 5.0), (50, 2.0), (70, 7.0), (110, 4.0)])
def test_rows_along_the_walls_reach_everywhere_and_crowd_nowhere(turn, width):
    plan, pitch = bent(turn, width), 2.2
    places, headings = AlongWalls(plan).evened(pitch, 1.5)
    walls = shapely.get_coordinates(plan.exterior.segmentize(0.3))
    assert shapely.contains_xy(plan.buffer(-0.4), *places.T).all()
    assert cKDTree(places).query(walls)[0].max() < 1.2 * pitch  # the tip of a sharp corner is farthest
    assert cKDTree(places).query(places, k=2)[0][:, 1].min() > 0.55 * pitch
    off_a_wall = np.degrees(np.arctan2(*headings.T[::-1]))[:, None] - [0, turn]
    assert (np.abs((off_a_wall + 45) % 90 - 45).min(axis=1) < 1).all()


def test_an_office_with_a_bend_passes_with_one_product():
    design = designed(nameless(storey([bent(40)]))).best
    assert design.feasible and len({one.product.file for one in design.luminaires}) == 1


def test_a_hall_that_runs_on_past_many_doors_is_a_corridor_though_it_is_wide():
    offices = [rect(6 * i, 0, 6 * i + 5.8, 4.5) for i in range(14)]
    doors = [door(6 * i + 1, 4.6) for i in range(14)]
    rooms = list_rooms(nameless(storey([*offices, rect(0, 4.7, 83.8, 8.5)], doors=doors)))
    hall, *others = sorted(rooms, key=lambda one: -one.area_m2)
    assert (hall.preset, hall.guessed_from) == ("corridor", "doors") and {one.preset for one in others} == {"office"}


def test_one_hard_room_does_not_give_every_office_a_sealed_product():
    totals = np.array([[100.0, 120.0], [100.0, 120.0], [np.inf, 300.0]])
    ranks = np.tile([0, OUT_OF_CHARACTER], (3, 1))
    assert families_for([[0, 1, 2]], totals, ranks, np.arange(2), set(), 5).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("misses", "gives_up"),
    [([0.5] * 40, True), (np.linspace(2, 0.1, 40), False), ([0.5, -0.1, *[0.5] * 40], False)],
    ids=["no nearer", "nearer and nearer", "one was within reach"],
)
def test_a_try_ends_only_where_no_array_comes_nearer(misses, gives_up):
    effort = Effort(parts=1)
    for set_out, miss in enumerate(misses):
        effort.by_the_survey.note(set_out, miss)
    assert (effort.spent > 1) == gives_up
