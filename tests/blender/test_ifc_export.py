"""result.ifc, and the other papers that need the scene. The designs are made without the solver."""

import json
import sys
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import bpy
import numpy as np
import pytest

pytest.importorskip("ifcopenshell")

import ifcopenshell.geom
import ifcopenshell.validate
from ifc_samples import METRES, house
from ifcopenshell.util.element import get_container, get_psets, get_type
from ifcopenshell.util.placement import get_local_placement
from sample_results import building, lit_room, product

from luxinverse.blender import batch
from luxinverse.blender.handover import export_ifc, scene_units
from luxinverse.blender.read.importers import open_model
from luxinverse.blender.read.scene import read_model
from luxinverse.cli import main
from luxinverse.design.brief import Luminaire
from luxinverse.errors import InputError
from luxinverse.ifc.files import open_ifc
from luxinverse.ifc.ours import our_fixtures


def design(site=(0, 0, 0), **more):
    """For `house`: two panels in the office, and two downlights in the toilet."""
    office = lit_room("Office", "Ground", site, object="IfcSpace/0.1", **more)
    corner, downlight = np.add(site, (4.2, 0, 0)), product("downlight_low-glare_1100")
    return building(office, lit_room("WC", "Ground", corner, (1.8, 3), luminaire=downlight, object="IfcSpace/WC"))


@pytest.fixture
def export(context, tmp_path):
    def export(source, result, name="result.ifc"):
        open_model(source)
        assert export_ifc(context, result, tmp_path / name) == []
        return ifcopenshell.open(str(tmp_path / name))

    return export


def errors(file, rules=False):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log, express_rules=rules)
    return Counter((str(each.get("instance"))[:12], str(each.get("attribute"))) for each in log.statements)


def corners(fixture):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, fixture)
    return np.reshape(shape.geometry.verts, (-1, 3))


def records(file):
    return {each.id(): str(each) for each in file}


@pytest.mark.parametrize(("schema", "unit"), [("IFC4", "m"), ("IFC2X3", "mm"), ("IFC2X3", "ft"), ("IFC4X3", "mm")])
def test_the_whole_file_gains_typed_fixtures_in_their_spaces(export, context, tmp_path, schema, unit):
    site = (512_345.678, 5_412_345.321, 412.3)
    source, result = house(schema=schema, unit=unit, site=site).save(tmp_path / "house.ifc"), design(site)
    before, after = ifcopenshell.open(str(source)), export(source, result)
    assert after.schema_identifier == before.schema_identifier and records(before).items() <= records(after).items()
    assert not errors(after) - errors(before)
    assert scene_units(context.scene) == ("imperial" if unit == "ft" else "metric")
    fixtures = after.by_type("IfcFlowTerminal" if schema == "IFC2X3" else "IfcLightFixture")
    assert [(each.Tag, get_container(each).Name) for each in fixtures] == [
        *(("A1", "0.1"), ("A2", "0.1"), ("B3", "WC"), ("B4", "WC"))
    ]
    for fixture, placed in zip(fixtures, result.best.luminaires, strict=True):
        body = corners(fixture)
        low, high = body.min(axis=0), body.max(axis=0)
        assert [*(low + high)[:2] / 2, low[2]] == pytest.approx(placed.position, abs=2e-3)
        assert (high - low)[:2] == pytest.approx(placed.product.body_size_m[:2], abs=3e-3)
        assert get_psets(fixture)["Pset_LightFixtureTypeCommon"]["TotalWattage"] == placed.product.watts
        light = get_type(fixture).RepresentationMaps[1].MappedRepresentation.Items[0]
        plane = light.LightDistributionDataSource.DistributionData[0]
        assert light.LuminousFlux == pytest.approx(placed.product.lumens, abs=0.1)
        candela = np.multiply(plane.LuminousIntensity, light.LuminousFlux / 1000)
        assert candela == pytest.approx(placed.product.intensity(0, np.degrees(plane.SecondaryPlaneAngle)), abs=0.2)


def test_a_tilted_fixture_in_no_space_keeps_its_aim_and_belongs_to_its_storey(export, tmp_path):
    result = design()
    result.best.luminaires.append(Luminaire(product(), (9, 1, 2), (0.6, 0, -0.8), (0, 1, 0), dimming=0.5))
    fixture = our_fixtures(file := export(house(unit="mm").save(tmp_path / "house.ifc"), result))[-1]
    x, _, z, origin = get_local_placement(fixture.ObjectPlacement)[:3].T
    assert [*x, *-z, *origin * METRES["mm"]] == pytest.approx([0, 1, 0, 0.6, 0, -0.8, 9, 1, 2])
    assert get_container(fixture) == file.by_type("IfcBuildingStorey")[0]
    assert get_psets(fixture)["Luxinverse_Luminaire"]["Power"] == pytest.approx(0.55 * product().watts, abs=1e-3)


def test_fixtures_follow_a_model_whose_world_is_shifted_and_whose_angles_are_degrees(export, context, tmp_path):
    sample = house()
    file, units = sample.file, sample.file.by_type("IfcUnitAssignment")[0]
    file.by_type("IfcGeometricRepresentationContext")[0].WorldCoordinateSystem.Location.Coordinates = (70.0, 0.0, 0.0)
    radian = file.createIfcSIUnit(None, "PLANEANGLEUNIT", None, "RADIAN")
    factor = file.createIfcMeasureWithUnit(file.createIfcPlaneAngleMeasure(np.pi / 180), radian)
    exponents = file.createIfcDimensionalExponents(*[0] * 7)
    units.Units += (file.createIfcConversionBasedUnit(exponents, "PLANEANGLEUNIT", "DEGREE", factor),)
    open_model(source := sample.save(tmp_path / "house.ifc"))
    result = design(read_model(context).spaces[0].corners.min(axis=(0, 1)))
    after = export(source, result)
    assert corners(our_fixtures(after)[0]).mean(axis=0) == pytest.approx(result.best.luminaires[0].position, abs=0.05)
    assert after.by_type("IfcLightDistributionData")[0].SecondaryPlaneAngle[-1] == pytest.approx(180)


def test_the_spaces_of_a_merged_room_each_get_their_own(export, tmp_path):
    result = building(lit_room("Both", "Ground", (0, 0, 0), (6, 3), object="IfcSpace/0.1"))
    file = export(house().save(tmp_path / "house.ifc"), result)
    assert [get_container(each).Name for each in our_fixtures(file)] == ["0.1", "WC"]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_a_second_run_replaces_ours_and_leaves_theirs(export, context, tmp_path, schema):
    sample = house(schema=schema)
    theirs = sample.add("IfcFlowTerminal", "A1", ((1, 1, 0.1), (1.2, 1.2, 0.2)))
    sample.new("IfcRelDefinesByType", RelatedObjects=[theirs], RelatingType=sample.new("IfcLightFixtureType"))
    first = export(sample.save(tmp_path / "house.ifc"), design(), "first.ifc")
    triangles = len(read_model(context).triangles)
    second = export(tmp_path / "first.ifc", design(), "second.ifc")
    assert len(read_model(context).triangles) == triangles
    assert Counter(each.is_a() for each in second) == Counter(each.is_a() for each in first)
    assert [each.GlobalId for each in our_fixtures(second)] == [each.GlobalId for each in our_fixtures(first)]
    assert records(sample.file).items() <= records(second).items()


def test_what_others_have_tied_to_our_fixtures_stays_sound(export, tmp_path):
    sample = house()
    sample.add("IfcLightFixture", "Theirs")
    file = export(sample.save(tmp_path / "house.ifc"), design(), "first.ifc")
    theirs, ours, *_ = file.by_type("IfcLightFixture")
    for link in (ours.IsTypedBy[0], ours.ContainedInStructure[0]):
        link[4] = [*link[4], theirs]
    file.remove(theirs.ContainedInStructure[0])
    file.createIfcPresentationLayerAssignment("Lights", None, ours.Representation.Representations)
    file.write(str(tmp_path / "edited.ifc"))
    result = design()
    result.best.luminaires.clear()
    after = export(tmp_path / "edited.ifc", result)
    (kept,) = after.by_type("IfcLightFixture")
    assert (kept.Name, get_type(kept).Name, get_container(kept).Name) == ("Theirs", product().name, "0.1")
    assert len(after.by_type("IfcLightFixtureType")) == 1 and not after.by_type("IfcMappedItem")
    assert not errors(after) - errors(sample.file)


def test_names_stay_text(export, tmp_path):
    name = "Büro 照明 💡 ');\\X2\\ #1=IFCWALL(*);/*"
    odd = replace(product(), name=name, maker="x\n" * 500, file="\udcfc.ies")
    export(house().save(tmp_path / "house.ifc"), design(luminaire=odd))
    file, warnings = open_ifc(tmp_path / "result.ifc")
    assert (file.by_type("IfcLightFixtureType")[0].Name, warnings) == (name, [])
    assert len(get_psets(our_fixtures(file)[0])["Pset_ManufacturerTypeInformation"]["Manufacturer"]) == 255


def test_the_input_is_never_overwritten(export, tmp_path):
    source = house().save(tmp_path / "house.ifc")
    (tmp_path / "link.ifc").hardlink_to(source)
    before = source.read_bytes()
    for name in ("house.ifc", "link.ifc"):
        with pytest.raises(InputError, match="never overwritten"):
            export(source, design(), name)
    assert source.read_bytes() == before


@pytest.fixture
def command(context, tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "solve", lambda _task, _model, brief, *_: replace(design(), brief=brief))
    return lambda source: main(["optimize", str(source), "--out", str(tmp_path), "--visibility", "cpu"])


def test_a_model_that_is_the_folders_result_gets_a_second_file(command, tmp_path):
    source = house(unit="ft").save(tmp_path / "result.ifc")
    before = source.read_bytes()
    assert command(source) == 0 and source.read_bytes() == before
    assert len(our_fixtures(ifcopenshell.open(str(tmp_path / "result-2.ifc")))) == 4
    assert "result-2.ifc" in json.loads((tmp_path / "result.json").read_text())["warnings"][-1]
    assert "W/ft²" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_ifc_that_takes_no_fixtures_costs_no_other_paper(command, tmp_path, monkeypatch, capfd):
    monkeypatch.setattr("luxinverse.ifc.writer.add_type", lambda *_: [][0])
    assert command(house().save(tmp_path / "house.ifc")) == 2
    assert "the other results are in" in capfd.readouterr().err
    assert (tmp_path / "result.json").exists() and not (tmp_path / "result.ifc").exists()


@pytest.mark.skipif(bpy.app.version >= (5, 0), reason="a script cannot write another add-on's stored properties")
def test_bonsais_open_file_is_copied_and_its_false_origin_undone(context, tmp_path, monkeypatch):
    sample = house(unit="mm")
    open_model(sample.save(tmp_path / "house.ifc"))
    sample.add("IfcWall", "Not saved yet")
    context.scene["BIMProperties"] = {"ifc_file": str(tmp_path / "house.ifc")}
    monkeypatch.setitem(sys.modules, "bonsai.tool", SimpleNamespace(Ifc=SimpleNamespace(get=lambda: sample.file)))
    shift = {"blender_offset_x": "5000000", "blender_x_axis_abscissa": "0", "blender_x_axis_ordinate": "1"}
    context.scene["BIMGeoreferenceProperties"] = {"has_blender_offset": True, **shift}
    export_ifc(context, design(), tmp_path / "lit.ifc")
    file = ifcopenshell.open(str(tmp_path / "lit.ifc"))
    assert file.by_type("IfcWall")[-1].Name == "Not saved yet" and not our_fixtures(sample.file)
    assert corners(our_fixtures(file)[0]).mean(axis=0)[:2] == pytest.approx([5000 - 1.5, 1], abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_our_records_keep_the_schemas_rules_in_a_first_run_and_a_second(export, tmp_path, schema):
    source = house(schema=schema).save(tmp_path / "house.ifc")
    before = errors(ifcopenshell.open(str(source)), rules=True)
    assert not errors(export(source, design(), "first.ifc"), rules=True) - before
    assert not errors(export(tmp_path / "first.ifc", design()), rules=True) - before


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fzk", "duplex", "samplehouse", "institute", "renga"])
def test_real_buildings_get_no_new_errors(context, shared, tmp_path, name):
    source = shared / "buildings" / f"{name}.ifc"
    open_model(source)
    spaces = read_model(context).spaces
    lit = [lit_room(each.object, each.storey, each.corners.min(axis=(0, 1)), (0.2, 0.2)) for each in spaces]
    result = building(*((replace(room, object=room.name), lights, zone) for room, lights, zone in lit))
    export_ifc(context, result, tmp_path / "result.ifc")
    before, after = open_ifc(source)[0], ifcopenshell.open(str(tmp_path / "result.ifc"))
    assert records(before).items() <= records(after).items()
    assert not errors(after) - errors(before)
    for fixture, placed in zip(our_fixtures(after), result.best.luminaires, strict=True):
        assert get_container(fixture).is_a("IfcSpace")
        assert corners(fixture).mean(axis=0) == pytest.approx(placed.position, abs=0.06)
