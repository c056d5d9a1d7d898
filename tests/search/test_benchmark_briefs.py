"""The benchmark rooms with 1,516 real luminaires. These need the outside data."""

import pytest

from luxinverse.design.brief_file import read_brief
from luxinverse.engine.optimize import optimize
from tests.rooms import read_obj

slow = pytest.mark.slow


def solve(shared, name):
    brief = read_brief(shared / "briefs" / f"{name}.toml")
    return optimize(read_obj(brief.scene), brief)


@pytest.mark.parametrize(
    ("name", "watts"),
    [
        ("office", 244.2),
        ("office_grid", 263.0),
        ("patio_power_1", 394),
        pytest.param("patio_power_2", 246.1, marks=slow),
        pytest.param("patio_power_3", 235.1, marks=slow),
        pytest.param("patio_power_4", 233.4, marks=slow),
    ],
)
def test_the_best_known_power_is_reached(shared, name, watts):
    result = solve(shared, name)
    assert result.best.feasible
    assert result.lower_bound_watts <= result.best.watts <= watts


def test_the_most_even_patio(shared):
    assert solve(shared, "patio_uniformity").best.zones[0].variation <= 0.037


def test_the_sealed_room_stays_dark(shared):
    design = solve(shared, "two_rooms").best
    assert design.feasible
    assert design.zones[1].maximum < 0.1
