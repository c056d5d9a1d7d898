"""Weather files as they really come."""

import zipfile

import numpy as np
import pytest

from luxinverse.daylight.epw import read_weather
from luxinverse.daylight.perez import skies_of
from luxinverse.errors import InputError
from tests.daylight.sites import epw_lines, write_epw

LINES = epw_lines()
NOON = 8 + 24 * 100 + 12  # an index into the lines


def with_cells(lines, changes):
    """`changes` is by line, then by column."""
    return [
        ",".join(changes[i].get(k, cell) for k, cell in enumerate(line.split(","))) if i in changes else line
        for i, line in enumerate(lines)
    ]


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return read_weather(write_epw(tmp_path_factory.mktemp("weather") / "plain.epw", LINES))


SAME = {
    "no illuminance columns": lambda: [",".join(line.split(",")[:16]) for line in LINES],
    "quoted commas": lambda: [LINES[0].replace("Testheim", '"Test, heim"'), *LINES[1:]],
    "a bare comma in the town": lambda: [LINES[0].replace("Testheim", "Test, heim"), *LINES[1:]],
    "a short header and blank lines": lambda: [LINES[0], "", *LINES[8:], "", ",,,"],
    "from a spreadsheet": lambda: [line.replace(",", ";").replace(".", ",") + ";;" for line in LINES],
    "years with a point": lambda: LINES[:8] + [line.replace(",", ".0,", 1) for line in LINES[8:]],
    "from July to June": lambda: LINES[:8] + LINES[8 + 24 * 181 :] + LINES[8 : 8 + 24 * 181],
    "half hours": lambda: LINES[:8] + [line for line in LINES[8:] for _ in range(2)],
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_year_in_another_form(name, plain, tmp_path):
    weather = read_weather(write_epw(tmp_path / "other.epw", SAME[name]()))
    assert (weather.latitude, weather.longitude, weather.time_zone, weather.warnings) == (48, 11, 1, [])
    assert np.array_equal([weather.direct, weather.diffuse], [plain.direct, plain.diffuse])


@pytest.mark.parametrize(("encoding", "town"), [("cp1252", "München"), ("cp1251", "Москва"), ("utf-16", "São Paulo")])
def test_legacy_code_pages(encoding, town, tmp_path):
    (tmp_path / "old.epw").write_bytes("\r\n".join(epw_lines(place=town)).encode(encoding))
    assert read_weather(tmp_path / "old.epw").place == town


def test_a_leap_year_whatever_its_header_says(tmp_path):
    assert len(read_weather(write_epw(tmp_path / "leap.epw", hours=8784)).direct) == 8784


def test_polar_night_has_no_hours_of_daylight(tmp_path):
    skies = skies_of(read_weather(write_epw(tmp_path / "svalbard.epw", latitude=78.2)), 0.2)
    assert skies.hours.min() > 24 * 40
    assert np.isin(24 * 172 + np.arange(24), skies.hours).all()
    assert np.isfinite(skies.sky).all()


def test_missing_values_are_filled_in_and_counted(plain, tmp_path):
    changes = {NOON: {15: "9999"}, NOON + 24: {14: "9999", 7: "99.9"}, NOON + 72: dict.fromkeys((13, 14, 15), "9999")}
    changes[8] = dict.fromkeys((13, 14, 15), "9999")  # at night
    weather, hour = read_weather(write_epw(tmp_path / "gaps.epw", with_cells(LINES, changes))), NOON - 8
    assert weather.diffuse[hour] == pytest.approx(plain.diffuse[hour], abs=1)
    assert weather.direct[hour + 24] == pytest.approx(plain.direct[hour + 24], abs=2)
    assert weather.diffuse[hour + 72] == pytest.approx(plain.diffuse[[hour + 48, hour + 96]].mean())
    assert (weather.diffuse[0], weather.dew_point[hour + 24]) == (0, 11)
    assert "1 hours of daylight" in weather.warnings[0]


def test_the_zip_that_it_is_downloaded_in(plain, tmp_path):
    def zipped(*names):
        with zipfile.ZipFile(tmp_path / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name in names:
                archive.writestr(name, "\n".join(LINES))
        return read_weather(tmp_path / "download.zip")

    assert np.array_equal(zipped("a.stat", "DEU/a.EPW", "__MACOSX/._a.epw").direct, plain.direct)
    with pytest.raises(InputError, match=r"holds no \.epw"):
        zipped("a.stat")
    with pytest.raises(InputError, match=r"holds 2 \.epw"):
        zipped("a.epw", "b.epw")
    (tmp_path / "cut.zip").write_bytes((tmp_path / "download.zip").read_bytes()[:5000])
    with pytest.raises(InputError, match="the zip cannot be read"):
        read_weather(tmp_path / "cut.zip")


FAULTS = {
    "line 1: an EPW weather file begins with LOCATION": lambda: ["<html>", *LINES],
    "line 1: the latitude is '148'": lambda: with_cells(LINES, {0: {6: "148"}}),
    "line 1: LOCATION needs": lambda: ["LOCATION,Town", *LINES[1:]],
    "line 1: the records have daylight while it is night": lambda: with_cells(LINES, {0: {7: "-100"}}),
    "line 8: the file ends before": lambda: LINES[:8],
    "line 21: the direct irradiance must be a number, not 'sunny'": lambda: with_cells(LINES, {20: {14: "sunny"}}),
    "line 9: a year has no month 1, day 1, hour 0": lambda: with_cells(LINES, {8: {3: "0"}}),
    "line 9: the year is '1.991'": lambda: with_cells(LINES, {8: {0: "1.991"}}),
    "line 30: a record needs at least 16": lambda: [*LINES[:29], LINES[29][:20]],
    "line 5000: hour 1 of 28 July is missing": lambda: LINES[:5000],
    "line 8769: hour 1 of 1 January comes 2 times": lambda: [*LINES, LINES[8]],
    "line 17: the irradiance is missing here and in 100%": lambda: with_cells(
        LINES, {i: dict.fromkeys((13, 14, 15), "9999") for i in range(8, len(LINES))}
    ),
}


@pytest.mark.parametrize("message", FAULTS)
def test_anything_else_gets_a_message_with_the_line(message, tmp_path):
    with pytest.raises(InputError) as error:
        read_weather(write_epw(tmp_path / "bad.epw", FAULTS[message]()))
    assert f"bad.epw, {message}" in str(error.value)
