import numpy as np
import pytest

from luxinverse.transport.hemicube import pixels


@pytest.mark.parametrize("size", [2, 7, 64])
def test_the_pixels_cover_the_sphere_once(size):
    directions, solid_angles = pixels(size)
    assert len(np.unique(directions.round(9), axis=0)) == 6 * size**2
    assert np.allclose(np.linalg.norm(directions, axis=1), 1)
    assert solid_angles.sum() == pytest.approx(4 * np.pi)
    assert np.allclose(solid_angles @ directions, 0)


def test_solid_angles_follow_equation_7():
    directions, solid_angles = pixels(128)
    cosine = np.abs(directions).max(axis=1)
    assert np.allclose(solid_angles, (2 / 128) ** 2 * cosine**3, rtol=1e-3)


def test_a_lambertian_emitter_gives_pi_lumens_for_each_candela():
    directions, solid_angles = pixels(64)
    assert solid_angles @ np.maximum(directions[:, 2], 0) == pytest.approx(np.pi, rel=1e-3)
