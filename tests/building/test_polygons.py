import numpy as np
import pytest
import shapely

from luxinverse.building import polygons


def tiled(count, crack=0.0):
    """A floor of 4 x 2 m in square tiles, whose halves are drawn apart."""
    x, y = (2 / count * np.indices((2 * count, count))).reshape(2, -1)
    corners = np.stack([x, y], axis=1)[:, None] + 2 / count * np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    corners[x >= 2 - 1e-9, :, 0] += crack
    corners[x < 2 - 1e-9, :, 0] -= crack
    return polygons.at_height(corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 2), 0.0)


@pytest.mark.parametrize("count", [2, 8, 20])
@pytest.mark.parametrize("crack", [0, 1e-8, 2e-5])
def test_a_footprint_is_whole_however_fine_or_cracked_the_mesh(count, crack):
    assert polygons.footprint(tiled(count, crack)).area == pytest.approx(8, abs=1e-3)


def test_a_footprint_keeps_its_holes():
    corners = tiled(20)
    middle = corners.mean(axis=1)
    hole = (abs(middle[:, 0] - 2) < 1) & (abs(middle[:, 1] - 1) < 0.5) & ((middle[:, 0] < 2) | (middle[:, 1] < 1))
    assert polygons.footprint(corners[~hole]).area == pytest.approx(6.5, abs=1e-3)


@pytest.mark.parametrize("corners", [1, 16])
def test_scattered_points_are_inside_and_even(corners):
    columns = shapely.MultiPoint([(2, 2), (2, 6), (6, 2), (6, 6)]).buffer(0.3, quad_segs=corners)
    plan = shapely.box(0, 0, 8, 8) - columns
    points = polygons.scatter(plan, 400)
    assert len(points) == 400
    assert polygons.holds(plan, points).all()
    assert np.histogram2d(*points.T, 2, [(0, 8), (0, 8)])[0] == pytest.approx(np.full((2, 2), 100), abs=8)


def test_many_points_are_held_as_a_few_are():
    points = np.random.default_rng(0).integers(-2, 12, (3000, 2)) / 2
    for plan in shapely.box(0, 0, 4, 3), shapely.Polygon([(0, 0), (4, 0), (4, 3), (1, 3)]):
        assert np.array_equal(polygons.holds(plan, points), shapely.intersects_xy(plan, *points.T))
