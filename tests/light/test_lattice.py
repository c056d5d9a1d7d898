import numpy as np
import pytest
from scipy.spatial import cKDTree

from luxinverse.transport import lattice

# Roberts' table: the least distance between two points, times the root of their number.
OFFSET = {10: 3.13, 20: 3.12, 50: 3.21, 100: 3.25, 200: 3.27, 500: 3.30, 1000: 3.31, 2000: 3.33, 5000: 3.34,
          10_000: 3.34, 20_000: 3.34, 50_000: 3.35}  # fmt: skip


def gaps(points):
    return cKDTree(points).query(points, k=2)[0][:, 1] * np.sqrt(len(points))


@pytest.mark.parametrize("count", OFFSET)
def test_nearest_neighbours_match_the_article(count):
    assert gaps(lattice.canonical(count)).min() == pytest.approx(3.09, abs=0.011)
    assert gaps(lattice.offset(count)).min() == pytest.approx(OFFSET[count], abs=0.011)


@pytest.mark.parametrize("count", [200, 1000, 5000, 50_000])
def test_points_at_the_poles_fill_the_holes_and_keep_the_spacing(count):
    points = lattice.with_poles(count)
    assert points[[0, -1], 2].tolist() == [1, -1]
    assert gaps(points).min() == pytest.approx(OFFSET[count], rel=0.01)


@pytest.mark.parametrize("count", [100, 1000, 10_000])
def test_epsilon_036_is_best_on_average(count):
    best = gaps(lattice.best_on_average(count)).mean()
    assert best > gaps(lattice.canonical(count)).mean()
    assert best > gaps(lattice.offset(count)).mean()


def test_only_the_canonical_lattice_integrates_a_narrow_beam():
    power = np.log(0.5) / np.log(np.cos(np.radians(4)))

    def share(points):
        return (np.maximum(points[:, 2], 0) ** power).mean() * 2 * (power + 1)

    assert share(lattice.canonical(4096)) == pytest.approx(1, abs=0.003)
    assert share(lattice.offset(4096)) < 0.5


def test_aiming_directions_fill_their_cone():
    aims = lattice.cone(30, step=8)
    angles = np.degrees(np.arccos(aims[:, 2]))
    assert angles[0] == 0
    assert 28 < angles.max() <= 30
    assert gaps(aims).min() / np.sqrt(len(aims)) > np.radians(7)
