"""Weather files that contradict the sun or themselves are mended, warned of or refused, and sound ones are not."""

from dataclasses import replace

import numpy as np
import pytest

from luxinverse.daylight.epw import read_weather
from luxinverse.daylight.light_checks import checked_dew_point, checked_light, without_codes
from luxinverse.daylight.records import Fault, Records
from luxinverse.daylight.site_checks import check_site
from luxinverse.daylight.sun import sun_directions
from tests.daylight.sites import CLIMATES, epw_lines, write_epw

HOURS = np.arange(8760)
MAY = (HOURS >= 24 * 125) & (HOURS < 24 * 137)
SUMMER = (HOURS >= 24 * 86) & (HOURS < 24 * 300)


def made_up(latitude=42.0, longitude=-88.0, zone=-6.0, later_h=0.0, afternoon_cloud=0.0, seed=0):
    """Each hour is the mean of its quarters, as a station would record it."""
    clear = np.random.default_rng(seed).random(365).repeat(24) * (1 - afternoon_cloud * (HOURS % 24 >= 13))
    light = np.zeros((8760, 3))
    for quarter in -0.375, -0.125, 0.125, 0.375:
        up = sun_directions(latitude, longitude, zone + later_h + quarter, 8760)[:, 2].clip(0)
        direct, diffuse = 900 * clear**2 * up**0.25, (260 - 150 * clear) * up**0.8
        light += np.column_stack([direct * up + diffuse, direct, diffuse]) / 4
    return Records(latitude, longitude, zone, light.round(), np.full(8760, 5.0), HOURS + 9, 1)


SOUND = made_up()


def checked(records=SOUND, **changes):
    records = replace(records, **{"light": records.light.copy(), "warnings": []} | changes)
    without_codes(records)
    check_site(records)
    return records, np.column_stack(checked_light(records))


def with_values(hours, columns, value):
    light = SOUND.light.copy()
    light[np.ix_(hours, columns)] = value
    return light


LEVEL = np.column_stack([np.ones(8760), SOUND.sun_height().clip(0), np.ones(8760)])
MENDED = {
    "records in UTC": ({"light": np.roll(SOUND.light, 6, axis=0)}, "6.0 h later"),
    "an hour early": ({"light": np.roll(SOUND.light, -1, axis=0)}, "1.0 h earlier"),
    "all in UTC": ({"light": np.roll(SOUND.light, 6, axis=0), "time_zone": 0}, "moved to the zone -6"),
    "summer time": ({"light": np.where(SUMMER[:, None], np.roll(SOUND.light, 1, axis=0), SOUND.light)}, "summer time"),
    "zone's sign": ({"time_zone": 6}, "if the time zone is -6"),
    "no zone": ({"time_zone": 0}, "if the time zone is -6"),
    "longitude's sign": ({"longitude": 88}, "if the longitude is -88"),
    "latitude's sign": ({"latitude": -42}, "taken to be 42"),
    "two at once": ({"latitude": -42, "light": np.roll(SOUND.light, 6, axis=0)}, "taken to be 42"),
    "swapped": ({"light": SOUND.light[:, [0, 2, 1]]}, "order global, diffuse, direct"),
    "global last": ({"light": SOUND.light[:, [1, 2, 0]]}, "order direct, diffuse, global"),
    "direct on the level": ({"light": SOUND.light * LEVEL}, "on the level"),
    "direct in kJ": ({"light": SOUND.light * [1, 3.6, 1]}, "direct one is divided by 3."),
    "diffuse in tens": ({"light": SOUND.light * [1, 1, 0.1]}, "diffuse one is divided by 0.1"),
    "no direct": ({"light": SOUND.light * [1, 0, 1]}, "always 0"),
    "no diffuse": ({"light": SOUND.light * [1, 1, 0]}, "always 0"),
    "no global": ({"light": SOUND.light * [0, 1, 1]}, ""),
    "999 for the direct": ({"light": with_values(MAY, [1], 999)}, ""),
    "0 for the direct": ({"light": with_values(MAY, [1], 0)}, ""),
    "-9 for the diffuse": ({"light": with_values(MAY, [2], -9)}, ""),
    "a spike": ({"light": with_values([3000, 3012], [2], 5000)}, ""),
}


@pytest.mark.parametrize("name", MENDED)
def test_what_can_be_mended_gives_the_sound_year(name):
    changes, said = MENDED[name]
    records, light = checked(**changes)
    assert (records.latitude, records.longitude, records.time_zone) == (42, -88, -6)
    # A column that is worked out from the other two is unsure in the first and last hour of a day.
    assert np.abs(light - SOUND.light[:, 1:]).sum() < 0.03 * SOUND.light[:, 1:].sum()
    assert said in " ".join(records.warnings) and bool(said) == bool(records.warnings)


def test_readings_on_the_hour_keep_their_clock_and_get_the_sun_of_their_time():
    records, _ = checked(made_up(later_h=-0.45))
    assert records.time_zone == -6.5 and "earlier than the sun" in records.warnings[0]


@pytest.mark.parametrize("latitude", [-4, 6.2, -12, 19])
def test_the_sign_of_a_tropical_latitude(latitude):
    records, _ = checked(made_up(latitude), latitude=-latitude)
    assert records.latitude == latitude and len(records.warnings) == 1


WARNED = {
    "lacks the irradiance in 168 hours": {"light": with_values(MAY, [0, 1, 2], 999)},
    "lacks the irradiance in 144 hours": {"light": with_values(MAY, [0, 1, 2], 0)},
    "but states 30": {"latitude": 30},
    "like no real climate": {"light": SOUND.light / 2},
    "contradicts itself": {"light": np.column_stack([np.roll(SOUND.light[:, 0], 24), SOUND.light[:, 1:]])},
    "no direct sun": {"light": SOUND.light[:, [0, 1, 0]] * [1, 0, 1]},
    "more diffuse light than any real sky": {"light": SOUND.light[:, [0, 1, 0]] * [1, 0, 1]},
}


@pytest.mark.parametrize("said", WARNED)
def test_what_is_doubtful_is_warned_of(said):
    assert said in " ".join(checked(**WARNED[said])[0].warnings)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"latitude": 0, "longitude": 0, "time_zone": 0}, "seasons of a latitude of about 4"),
        ({"longitude": 42}, "daylight while it is night"),
        ({"light": SOUND.light * 3.6}, "must be in Wh/m²"),
        ({"light": SOUND.light / 1000}, "must be in Wh/m²"),
        ({"light": SOUND.light * [1, 0, 0]}, "the irradiance is missing"),
        ({"light": with_values(SUMMER, [0, 1, 2], 0)}, "the limit is 10%"),
        ({"light": with_values(HOURS % 24 < 4, [2], 150)}, "more than the sun can give"),
    ],
)
def test_what_cannot_be_mended_is_refused(changes, cause):
    with pytest.raises(Fault, match=cause):
        checked(**changes)


def test_dew_points_in_fahrenheit_are_not_used():
    records = replace(SOUND, dew_point=np.where(SUMMER, 60.0, 25.0), warnings=[])
    assert set(checked_dew_point(records)) == {11} and "cannot be in °C" in records.warnings[0]


@pytest.mark.parametrize("seed", range(24))
def test_no_climate_raises_a_false_alarm(seed):
    random = np.random.default_rng(seed)
    latitude, longitude = (
        (-90, -78, -1, 0, 6, 69.7, 82)[seed] if seed < 7 else random.uniform(-66, 66),
        360 * random.random() - 180,
    )
    zone = round(longitude / 15 + random.uniform(-0.5, 2.5))
    assert checked(made_up(latitude, longitude, zone, afternoon_cloud=random.random(), seed=seed))[0].warnings == []


@pytest.mark.parametrize("climate", CLIMATES)
def test_nor_does_real_weather_and_none_of_it_is_changed(shared, climate):
    path = shared / "daylight" / "weather" / f"{climate}.epw"
    weather = read_weather(path)
    stated = np.loadtxt(path, delimiter=",", skiprows=8, usecols=(14, 15), encoding="latin-1")
    assert weather.warnings == [] and np.array_equal(np.column_stack([weather.direct, weather.diffuse]), stated)


@pytest.mark.parametrize(
    "location",
    [
        "Town,-,DEU,made up,10870,48,11,1,500,Cfb",
        "Town,-,DEU,made up,10870,48,11,1,2,1",
        "Town,-,DEU,made up,10870,48,11,1",
        "Town,DEU,made up,10870,48,11,1,2",
        "Town, Upper, Bavaria,-,DEU,made up,3,48,11,1,2,Cfb",
    ],
)
def test_the_site_is_found_among_more_or_fewer_fields(tmp_path, location):
    weather = read_weather(write_epw(tmp_path / "a.epw", [f"LOCATION,{location}", *epw_lines()[1:]]))
    assert (weather.latitude, weather.longitude, weather.time_zone, weather.warnings) == (48, 11, 1, [])


def test_the_shared_cases(shared):
    cases = shared / "cases" / "files"
    extra_field, in_utc, southern = (
        read_weather(cases / f"epw_{name}" / "weather.zip") for name in ("location", "utc", "latitude_sign")
    )
    assert (extra_field.latitude, extra_field.warnings, southern.latitude) == (48, [], -33.9)
    assert np.array_equal(in_utc.direct, extra_field.direct) and in_utc.time_zone == 1
    assert "weather.zip has its daylight 1.0 h earlier" in in_utc.warnings[0] and southern.warnings
