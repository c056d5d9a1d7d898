"""Files that were once misread in silence or refused, each against its right answer or its clean twin."""

import json

import numpy as np
import pytest

pytest.importorskip("ifcopenshell")

import ifcopenshell
from ifcopenshell.util.element import get_container
from sample_results import building, lit_room

from luxinverse.blender import batch
from luxinverse.blender.handover import export_ifc
from luxinverse.blender.read.importers import open_model
from luxinverse.blender.read.scene import read_model
from luxinverse.cli import main
from luxinverse.design.brief import brief_for_rooms
from luxinverse.engine.building.survey import surveyed
from luxinverse.ifc.ours import our_fixtures

OFFICE, STORE = ("Office", 12.0, 2.8), ("Storage", 7.5, 2.8)


@pytest.fixture
def cases(context, shared):
    return shared / "cases" / "files"


@pytest.mark.parametrize(
    ("file", "rooms", "said"),
    [
        ("overlapping_spaces/area.ifc", [OFFICE, STORE], '"A1 Area" overlaps "101 Office", "102 Storage"'),
        ("footprint_spaces/one.ifc", [OFFICE, STORE], None),
        ("neighbour_block/model.ifc", [("Room 1.01", 12.0, 2.8)], None),
        ("ifc_roles/typed.ifc", [("Office", 24.0, 2.8)], None),
        ("ifc_roles/earthworks_cut.ifc", [("Office", 24.0, 2.8)], None),
        ("ifc_backslash/header.ifc", [OFFICE], None),
        ("ifc_code_page/chinese.ifc", [("办公室", 12.0, 2.8), ("走廊", 7.5, 2.8)], "guessed: Simplified Chinese"),
        ("ifc_code_page/japanese.ifc", [("事務室", 12.0, 2.8), ("予備室", 7.5, 2.8)], "guessed: Japanese"),
        ("ifczip/model.ifczip", [OFFICE, STORE], None),
        ("ifczip/model.zip", [OFFICE, STORE], None),
    ],
)
def test_the_rooms_and_the_warnings(cases, file, rooms, said):
    found, warnings = batch.find_rooms(cases / file)
    assert [(room.name, round(room.area_m2, 2), round(room.height_m, 2)) for room in found] == rooms
    assert [said in warning for warning in warnings] == ([True] if said else [])


def test_a_neighbours_block_is_no_floor_that_lacks_a_space(cases, context):
    open_model(cases / "neighbour_block" / "with_space.ifc")
    house = surveyed(read_model(context), brief_for_rooms()).building
    assert not [one for one in house.places_beside(house.as_places(house.rooms)) if one.roofed]


@pytest.mark.parametrize("file", ["typed", "earthworks_cut"])
def test_voids_and_clearances_are_no_surfaces(cases, context, file):
    open_model(cases / "ifc_roles" / f"{file}.ifc")
    assert {name.split("/")[0] for name in read_model(context).objects} == {"IfcSlab", "IfcWall", "IfcWindow"}


def test_a_stated_transmittance_is_used(cases, context):
    open_model(cases / "ifc_glass" / "stated_transmittance.ifc")
    assert [one.transmittance for one in read_model(context).materials if one.transmittance] == [0.35]


@pytest.mark.parametrize("file", ["right", "pset", "conflict"])
def test_the_map_gives_north(cases, context, file):
    warnings = open_model(cases / "north" / f"{file}.ifc")
    assert read_model(context).north == 180
    assert ["two norths" in warning for warning in warnings] == [True] * (file == "conflict")


def test_fixtures_go_into_their_own_space_though_another_has_its_id(cases, context, tmp_path):
    open_model(cases / "duplicate_guid" / "model.ifc")
    office = lit_room("Office", "Level 1", (0, 0, 0), object="IfcSpace/101")
    store = lit_room("Storage", "Level 1", np.array([4.4, 0, 0]), (2.5, 3), object="IfcSpace/102")
    export_ifc(context, building(office, store), tmp_path / "result.ifc")
    file = ifcopenshell.open(str(tmp_path / "result.ifc"))
    assert [get_container(each).Name for each in our_fixtures(file)] == ["101", "101", "102", "102"]


def test_a_file_of_spaces_alone_is_lit(cases, tmp_path):
    scene = json.dumps(str(cases / "spaces_only" / "model.ifc"))
    (tmp_path / "brief.toml").write_text(f'scene = {scene}\nquality = "draft"\n[[room]]\n[goal]\nalternatives = 1\n')
    assert main(["optimize", str(tmp_path / "brief.toml"), "--out", str(tmp_path)]) == 0
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["feasible"] and any("no walls" in warning for warning in result["warnings"])
    assert len(our_fixtures(ifcopenshell.open(str(tmp_path / "result.ifc")))) == len(result["luminaires"]) > 0
