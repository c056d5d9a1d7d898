import numpy as np
import pytest

from tests import cie171


@pytest.mark.parametrize("name", cie171.CASES)
def test_case(name):
    case, allowed = cie171.CASES[name]
    ours, exact = case()
    np.testing.assert_allclose(ours, exact, rtol=allowed)


def test_the_closed_forms_give_the_published_figures():
    assert cie171.area_source()[1][[5, 0, 6, 9]] == pytest.approx([32.677, 40.002, 61.424, 105.778], abs=1e-3)
    assert 100 * cie171.diffuse_reflection()[1][[0, 4, 5]] == pytest.approx([35.901, 12.967, 26.795], abs=1e-3)
    assert 100 * cie171.obstructed_reflection()[1][[5, 0, 8]] == pytest.approx([16.071, 7.079, 3.013], abs=1e-3)
