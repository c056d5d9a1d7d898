"""Schemes as data: ours, and an office's own on top of those."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from luxinverse.cli import main
from luxinverse.design.schemes.scheme import Layer, Scheme
from luxinverse.design.schemes.scheme_file import MAX_BYTES, read_schemes
from luxinverse.design.standards.presets import PRESETS
from luxinverse.errors import InputError
from tests.standard.furnished import designed, room


def written(tmp_path, text):
    (path := tmp_path / "ours.toml").write_text(text, encoding="utf-8")
    return str(path)


def test_every_type_of_room_has_a_scheme_of_its_own():
    indoors = {key for key, row in PRESETS.items() if not (row.upright or row.only_a_task)} - {"outdoor_car_park"}
    assert {key for key in indoors if read_schemes().of(key, "work").name == "plain"} == set()


def test_homes_hotels_and_restaurants_are_warm_and_have_no_office_panels():
    homely = ["living_room", "bedroom", "bathroom", "hotel_room", "hotel_corridor", "restaurant", "bar", "corridor"]
    for scheme in (read_schemes().of(key, "home") for key in homely):
        assert max(scheme.cct) <= 3000 and "panel" not in scheme.general + scheme.exposed + scheme.high
    assert all(read_schemes().of(key, "work").sealed for key in ("kitchen", "shower_room", "car_park"))


def test_the_printed_schemes_read_back_as_they_are(tmp_path, capsys):
    assert main(["schemes"]) == 0
    assert read_schemes(written(tmp_path, capsys.readouterr().out)) == read_schemes()


def test_an_office_s_own_file_changes_the_design(tmp_path):
    path = written(tmp_path, '[scheme.office]\ncct = 3000\ngeneral = ["linear"]\n')
    assert read_schemes(path).of("classroom", "work").cct == (3000,)  # which is like it
    design = designed(room(4, 3), schemes=path).best
    assert design.feasible
    assert {(one.product.kind, one.product.cct) for one in design.luminaires} == {("linear", 3000)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[scheme.office]\npich = 1", 'Did you mean "pitch"'),
        ('[scheme.office]\ngeneral = ["pannel"]', 'Did you mean "panel"'),
        ("[scheme.office]\npitch = 40", "must be from 0.3 to 5"),
        ("[scheme.office]\ngeneral = []", "at least one"),
        ('[scheme.a]\nlike = "b"\n[scheme.b]\nlike = "a"', "in a circle"),
        ('[scheme.office]\nalways = ["lanterns"]', "lanterns"),
        ("[layer.lanterns]\nheight = 2", "place is missing"),
        ("[schemes]\noffice = 1", "Head each table"),
        ("[scheme.office", "not valid TOML"),
    ],
)
def test_a_fault_names_the_file_and_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"ours.toml.*{cause}"):
        read_schemes(written(tmp_path, text))


def test_a_file_past_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="limit"):
        read_schemes(written(tmp_path, "#" * (MAX_BYTES + 1)))


def test_the_manual_explains_every_key():
    page = (Path(__file__).parents[2] / "docs" / "schemes.md").read_text("utf-8")
    assert {one.name for kind in (Scheme, Layer) for one in fields(kind)} - {"name"} <= set(
        re.findall(r"`(\w+)`", page)
    )
