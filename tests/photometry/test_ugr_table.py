from dataclasses import replace

import numpy as np
import pytest
from photometric_samples import ies

from luxinverse.design.measure.ugr_table import (
    REFLECTANCES,
    ROOMS,
    has_luminous_area,
    position_index,
    projected_area,
    room_ugr,
    ugr_table,
)
from luxinverse.photometry.catalogue import read_product
from luxinverse.photometry.ies import read_ies


@pytest.fixture
def lopsided():
    """Brightest towards C180, and dimmest along C90-C270."""
    return read_ies(ies([[900, 300], [900, 0], [900, 600]], [0, 90, 180], [0, 90], size=(0.3, 1.2, 0.05)), "a")


def deviation(shared, sample, source, **options):
    """From a published table, where "<10.0" stands for any lower value."""
    folder = shared / "reference" / "ugr"
    cells = np.loadtxt(folder / f"ugr_table_{sample:02}_{source}.csv", str, delimiter=",")
    ours = ugr_table(read_product(str(folder / f"sample_{sample:02}.ldt")), **options)
    difference = ours - np.char.lstrip(cells, "<").astype(float)
    return np.abs(np.where(np.char.startswith(cells, "<"), difference.clip(0), difference)).max()


@pytest.mark.parametrize("sample", range(1, 12))
def test_against_relux(shared, sample):
    assert deviation(shared, sample, "Relux") < 0.5


def test_against_cie_190(shared):
    assert deviation(shared, 11, "cie190", spacing=1.0) < 0.5


def test_a_room_of_the_table_gets_its_worse_view(lopsided):
    table = ugr_table(lopsided)
    for column, reflectances in enumerate(REFLECTANCES):
        views = table[ROOMS.index((4, 8)), column], table[ROOMS.index((8, 4)), 5 + column]
        assert room_ugr(lopsided, 8 * 1.7, 4 * 1.7, 1.7, reflectances) == pytest.approx(max(views))


def test_the_rating_is_continuous_in_size_and_stops_at_the_tables_ends(lopsided):
    ratings = [room_ugr(lopsided, side, 0.8 * side, 1) for side in np.arange(1.5, 16, 0.03)]
    assert np.abs(np.diff(ratings)).max() < 0.15
    assert (ratings[0], ratings[-1]) == (room_ugr(lopsided, 2, 2, 1), room_ugr(lopsided, 12, 12, 1))
    assert room_ugr(lopsided, 5, 5, 0) == ratings[-1]


def test_scaling_laws(lopsided):
    table = ugr_table(lopsided)
    assert ugr_table(replace(lopsided, candela=10 * lopsided.candela)) == pytest.approx(table + 8)
    smaller = replace(lopsided, luminous_size_m=(0.6, 0.15, 0.025))
    assert ugr_table(smaller) == pytest.approx(table + 8 * np.log10(4))


def test_turning_a_luminaire_turns_its_table(lopsided):
    candela = lopsided.intensity(lopsided.c_angles[:, None] - 90, lopsided.gamma_angles)
    turned = replace(lopsided, candela=candela, luminous_size_m=(0.3, 1.2, 0.05))
    assert ugr_table(turned) == pytest.approx(np.roll(ugr_table(lopsided), 5, axis=1))


@pytest.mark.filterwarnings("error")
def test_extremes(lopsided):
    point = replace(lopsided, luminous_size_m=(1.2, 0, 0))
    assert not has_luminous_area(point) and room_ugr(point, 5, 5, 2) == np.inf
    assert room_ugr(read_ies(ies([[9, 9]], gamma=[90, 180]), "uplight"), 5, 5, 2) == 0
    assert room_ugr(lopsided, 5, 5, 2, (0, 0, 0)) > 40 > room_ugr(lopsided, 5, 5, 2, (1, 1, 1)) >= 0


def test_projected_area(lopsided):
    seen = projected_area(lopsided, [0, 0, 90, 0], [0, 90, 90, 180])
    assert seen == pytest.approx([0.36, 0.015, 0.06, 0.36])
    drum = replace(lopsided, luminous_size_m=(2, 2, 1), round=True)
    assert projected_area(drum, 37, [0, 60, 90]) == pytest.approx([np.pi, np.pi / 2 + 3**0.5, 2])


def test_position_index():
    """The formula is a fit to the table of CIE 117, whose values these are."""
    side, up = np.array([0, 0, 0, 1, -1, 2]), np.array([0, 0.5, 1, 0, 1, 0.5])
    assert position_index(2, 2 * side, 2 * up) == pytest.approx([1, 2.86, 7, 2.11, 7, 5.8], rel=0.1)
    assert np.isinf(position_index([-1, 0, 1, 1, 1], [0, 0, 3.1, 0, 0], [1, 1, 1, 2, -0.1])).all()
