"""The sky and its light in rooms, against closed forms, CIE 171 and Radiance."""

import subprocess
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from luxinverse import calculate
from luxinverse.daylight.dome import CENTRES, GROUND, SOLID_ANGLES
from luxinverse.daylight.epw import read_weather
from luxinverse.daylight.figures import ZoneDaylight, add_year
from luxinverse.daylight.perez import skies_of
from luxinverse.daylight.sun import sun_directions
from luxinverse.design.brief import Brief, Daylight, RoomRule, Zone
from tests.daylight.sites import (
    CLIMATES,
    GRID,
    cie_171_errors,
    daylight_of,
    glazed,
    pierced,
    quad,
    reference_room,
    side_lit,
    write_epw,
)
from tests.rooms import box, model_of, moved, points_zone

DESKS = list(product((1.0, 2.5, 4.0), (0.8, 2.5, 6.0), (0.8,)))


@pytest.fixture(scope="module")
def weather(tmp_path_factory):
    return write_epw(tmp_path_factory.mktemp("weather") / "year.epw")


def test_the_sun_at_the_solstices_and_at_noon():
    sun = sun_directions(51.48, 0, 0.5, 8760)  # with this zone, the middle of an hour is a whole hour at Greenwich
    for day, altitude in (171, 90 - 51.48 + 23.44), (355, 90 - 51.48 - 23.44):
        assert np.degrees(np.arcsin(sun[24 * day + 12, 2])) == pytest.approx(altitude, abs=0.03)
    # On 3 November the sun is 16.4 minutes early, and so stands 4.1° west of south, at a declination of -15°.
    assert np.degrees(np.arcsin(-sun[24 * 306 + 12, 0] / np.cos(np.radians(15.05)))) == pytest.approx(4.11, abs=0.03)


def test_the_skies_are_gendaymtx_s(weather):
    program = Path(find_spec("pyradiance").origin).parent / "bin" / "gendaymtx"
    options = ["-h", "-of", "-m", "2", "-c", "1", "1", "1", "-g", ".2", ".2", ".2", "-s"]
    printed = subprocess.run([program, *options, weather], capture_output=True, check=True).stdout
    theirs = np.roll(179 * np.frombuffer(printed, "f4")[1::3].reshape(-1, 8760).T, -1, axis=1)
    skies = skies_of(read_weather(weather), 0.2)
    high = skies.sun[:, 2] > 0.2
    ours, theirs = skies.sky[high], theirs[skies.hours[high]]
    np.testing.assert_allclose(ours.sum(axis=0), theirs.sum(axis=0), rtol=0.03)
    assert np.median(np.abs(ours - theirs).sum(axis=1) / theirs.sum(axis=1)) < 0.015
    assert skies.sky[:, :GROUND] @ (SOLID_ANGLES * CENTRES[:, 2]) == pytest.approx(skies.diffuse_lux, rel=1e-4)


@pytest.mark.parametrize("degrees", [15, 45])
def test_the_factor_under_a_round_opening(degrees):
    turns, radius = np.linspace(0, 2 * np.pi, 181), 3 * np.tan(np.radians(degrees))
    rim, foot = (np.c_[r * np.cos(turns), r * np.sin(turns), z + 0 * turns] for r, z in ((radius, 3), (5, -0.1)))
    cone = [[rim[i], rim[i + 1], foot[i + 1], foot[i]] for i in range(180)]
    (factor,) = daylight_of(model_of({"Cone": ("black", cone)}, {"black": 0}), points_zone([(0, 0, 0)])).factor
    sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    assert factor == pytest.approx(100 * (3 * sin**2 + 4 - 4 * cos**3) / 7, rel=0.004)


def test_cie_171(shared):
    worst = {case: round(float(np.abs(errors).max()), 4) for case, errors in cie_171_errors(shared).items()}
    assert len(worst) >= 12
    assert {case: error for case, error in worst.items() if error > 0.02} == {}


@pytest.mark.parametrize("climate", CLIMATES)
@pytest.mark.parametrize("name", ["sidelit", "toplit"])
def test_radiance_agrees_over_a_year(shared, name, climate):
    model, zone, expected = reference_room(shared, name)
    year, file = expected["years"][climate], str(shared / "daylight" / "weather" / f"{climate}.epw")
    ours = daylight_of(model, zone, weather=file)
    for mine, theirs in (ours.factor, expected["daylight_factor"]), (ours.mean_lux, year["mean_lux"]):
        assert mine.mean() == pytest.approx(np.mean(theirs), rel=0.02)
        np.testing.assert_allclose(mine, theirs, rtol=0.05)
    np.testing.assert_allclose(ours.autonomy_300, year["autonomy_300"], atol=3)
    np.testing.assert_allclose(ours.sun_hours_1000, year["sun_hours_1000"], atol=2)
    assert 100 * (ours.autonomy_300[:20] >= 50).mean() == pytest.approx(year["sDA_first_20_points"], abs=2)

    grid, theirs = daylight_of(model, GRID, weather=file), expected["grid"]["years"][climate]
    assert grid.ase == pytest.approx(theirs["ASE"], abs=2)
    assert grid.autonomy_300.mean() == pytest.approx(theirs["mean_autonomy_300"], abs=3)
    # The grid's reference has few paths, and here two rows of points lie within 2 % of the threshold. With 16 times
    # the paths on those, the same script gives this.
    assert grid.sda == pytest.approx(89.6 if (name, climate) == ("sidelit", "chicago") else theirs["sDA"], abs=2)


def test_turning_the_building_and_north_together_changes_nothing(weather):
    first = daylight_of(glazed(side_lit()), points_zone(DESKS), weather=weather)
    objects, move = moved(side_lit(), 130, (400, -70, 12))
    turned = daylight_of(glazed(objects), points_zone(move(DESKS)), weather=weather, north=130)
    np.testing.assert_allclose(turned.mean_lux, first.mean_lux, rtol=0.02)
    assert np.array_equal(turned.sun_hours_1000, first.sun_hours_1000)
    assert first.sun_hours_1000.max() > 500
    model = glazed(side_lit())
    model.north = 180  # the window now faces north
    assert daylight_of(model, points_zone(DESKS), weather=weather).sun_hours_1000.max() == 0


def test_a_room_of_a_building_is_shaded_by_all_that_stands_outside(weather):
    """Its job holds little more than the room, and gets the light that the whole model gives."""
    room = side_lit()
    next_door = {f"Next {name}": part for name, part in moved(side_lit(), 0, (5.2, 0, 0))[0].items()}
    around = {
        "Tower": ("wall", box((-8, -30, 0), (12, -16, 22))),
        "Canopy": ("wall", [quad(2, 2.8, (-3, -1.5), (12, 0))]),
    }

    def in_room(objects):
        brief = Brief(rooms=(RoomRule(at=(2, 2, 1), preset="office"),), daylight=Daylight(weather=weather))
        return calculate(glazed(objects), brief).daylight.zones[0]

    shaded, free = in_room(room | next_door | around), in_room(room | next_door)
    whole = daylight_of(glazed(room | around), points_zone(shaded.points), weather=weather)
    assert shaded.mean_factor < 0.5 * free.mean_factor
    assert shaded.factor.mean() == pytest.approx(whole.factor.mean(), rel=0.03)
    assert shaded.mean_lux.mean() == pytest.approx(whole.mean_lux.mean(), rel=0.03)
    assert np.array_equal(shaded.sun_hours_1000, whole.sun_hours_1000)


def test_a_sealed_room_gets_none(weather):
    closed = side_lit(glass=False) | {"Shutter": ("wall", [quad(1, 0, (0.8, 0.9), (4.2, 2.4))])}
    dark = daylight_of(model_of(closed), points_zone(DESKS), weather=weather)
    assert (dark.factor.max(), dark.mean_lux.max(), dark.sda, dark.en_17037) == (0, 0, 0, "none")


@pytest.mark.parametrize(
    ("window", "back", "hours", "level"),
    [(800, 520, 2190, "high"), (800, 499, 2190, "medium"), (310, 110, 2190, "minimum"), (800, 520, 2189, "none")],
)
def test_the_levels_of_en_17037(window, back, hours, level):
    zone, lux = ZoneDaylight(np.zeros((3, 3)), np.array([50.0, 45, 5]), np.zeros(3)), np.zeros((3, 5000))
    lux[:2, :hours], lux[:, 4500:] = [[window], [back]], 10_000  # the dullest hours do not count, however sunny
    add_year(zone, 8760, np.arange(5000), np.arange(5000.0, 0, -1), lux, 0 * lux, "vertical")
    assert zone.en_17037 == level
    assert zone.lux_in(0) == pytest.approx([window, back, 0], rel=0.03)


@pytest.mark.parametrize(("back", "level"), [(750, "high"), (520, "medium"), (310, "minimum"), (299, "none")])
def test_under_rooflights_nearly_all_of_the_area_needs_the_level(back, level):
    zone, lux = ZoneDaylight(np.zeros((3, 3)), np.array([50.0, 45, 5]), np.zeros(3)), np.zeros((3, 4380))
    lux[:2] = [[800], [back]]
    add_year(zone, 8760, np.arange(4380), np.ones(4380), lux, 0 * lux, "horizontal")
    assert (zone.en_17037, zone.en_17037_words) == (level, f"{level.capitalize()} (rooflit)")


def with_a_rooflight(side_m, window, glazing="flat"):
    room, low, high = side_lit(window=window), (2.5 - side_m / 2, 4 - side_m / 2), (2.5 + side_m / 2, 4 + side_m / 2)
    pane = quad(2, 2.8, low, high)
    pyramid = [np.array([pane[i - 1], pane[i], (2.5, 4, 3.6)]) for i in range(4)]
    room["Ceiling"] = "ceiling", pierced(2, 2.8, (5, 7), low, high)
    if glazing != "open":
        room["Rooflight"] = "glass", pyramid if glazing == "pyramid" else [pane]
    if glazing == "pitched":
        for face in (face for _, faces in room.values() for face in faces):
            face[:, 2] += (face[:, 2] > 2.7) * 0.5 * face[:, 1]
    return glazed(room)


LOOPHOLE, WIDE = ((2.0, 1.2), (2.5, 1.7)), ((0.2, 0.8), (4.8, 2.6))


@pytest.mark.parametrize(
    ("side_m", "window", "glazing", "openings"),
    [
        (1.5, LOOPHOLE, "flat", "horizontal"),
        (1.5, LOOPHOLE, "pyramid", "horizontal"),
        (1.5, LOOPHOLE, "open", "horizontal"),
        (1.5, LOOPHOLE, "pitched", "vertical"),
        (0.5, WIDE, "flat", "vertical"),
    ],
)
def test_a_room_is_rooflit_if_most_of_its_daylight_comes_through_a_flat_roof(
    weather, side_m, window, glazing, openings
):
    zone = Zone(object="Floor", spacing=1.0)
    brief = Brief(zones=(zone,), daylight=Daylight(weather=weather), quality="draft")
    assert calculate(with_a_rooflight(side_m, window, glazing), brief).daylight.zones[0].en_17037_openings == openings
