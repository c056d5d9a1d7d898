"""Which method rates which luminaires, and that the observers' figure is steady."""

from dataclasses import replace

import numpy as np
import pytest

from luxinverse.design.brief import Luminaire
from tests.standard.furnished import array, block, checks, judged, product_named, room

PANELS = array("panel_600_low-glare_3500")


def test_the_table_alone_rates_general_lighting():
    found = checks(judged(room(), PANELS).best.zones[0])
    assert found["ugr_table"].met
    assert "ugr_observers" not in found


@pytest.mark.parametrize(
    ("words", "position"), [("wall_washer_4000", (3, 3.2, 2.78)), ("linear_opal_6000", (3, 0.3, 1.5))]
)
def test_wall_washers_and_task_lights_are_left_to_the_observers(words, position):
    alone = checks(judged(room(), PANELS).best.zones[0])
    found = checks(judged(room(), [*PANELS, Luminaire(product_named(words), position)]).best.zones[0])
    assert found["ugr_table"].value == alone["ugr_table"].value
    assert "ugr_observers" in found


def test_a_spot_that_shines_into_peoples_eyes_fails():
    spot = Luminaire(product_named("spot_36_3000"), (0.3, 2, 2.6), (0.92, 0, -0.392), (0, 1, 0))
    assert not checks(judged(room(), [*PANELS, spot]).best.zones[0])["ugr_observers"].met


@pytest.mark.parametrize("seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= 6)) for seed in range(40)])
def test_the_observers_figure_rises_by_at_most_1_when_all_luminaires_move_5_cm(seed, record_property):
    random = np.random.default_rng(seed)
    width, depth, height = random.uniform((1.8, 1.8, 2.4), (6, 5, 3.2))
    words = random.choice(["downlight_opal_1000", "downlight_low-glare_1100", "panel_600_opal", "linear_low", "louvre"])
    counts = tuple(np.ceil(np.array([width, depth]) / random.uniform(1.6, 3)).astype(int))
    lamps = array(words, width, depth, height - 0.02, counts)
    model = room(width, depth, height, Cupboard=block(0, 0, 0.6, random.uniform(0.5, 1.5), 2.1))

    def rating(step):
        shifted = [replace(one, position=tuple(np.add(one.position, step))) for one in lamps]
        return judged(model, shifted, "break_room").best.zones[0].ugr_observers

    figures = [rating((0.05 * np.cos(turn), 0.05 * np.sin(turn), 0)) for turn in np.arange(6) * np.pi / 3]
    record_property("rise", rise := max(figures) - rating((0, 0, 0)))
    assert rise <= 1
