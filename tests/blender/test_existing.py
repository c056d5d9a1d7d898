"""A building that is already lit, from its IFC files to the papers, on the command line and in the panel."""

import json
import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest
from panel_steps import luminaires, ops, out_of_date, reopen
from rooms import generic

from luxinverse import open_model, read_model
from luxinverse.blender.state import results
from luxinverse.blender.state.existing_summary import PLACE
from luxinverse.blender.state.settings import brief_from_scene
from luxinverse.cli import main
from luxinverse.design.brief import FixtureRule
from luxinverse.geometry.fixtures import StatedType

ifcopenshell = pytest.importorskip("ifcopenshell")

from ifc_samples import Sample, house  # noqa: E402

pytestmark = pytest.mark.usefixtures("context")

PLACES = [(1, 0.75), (1, 2.25), (3, 0.75), (3, 2.25)]
BRIEF = f"""quality = "draft"
catalogue = {json.dumps(generic("panel_600_low-glare", "bulkhead_1"))}
[[fixture]]
type = "LI1*"
watts = "80"
[goal]
alternatives = 1
"""


def wired(sample):
    """Four troffers in the office, an opal light in the toilet, and a switch. The last storey stands at 2.8 m."""
    file = sample.file
    kind = "IfcFlowTerminal" if file.schema == "IFC2X3" else "IfcLightFixture"

    def typed(name, boxes, **properties):
        values = [file.createIfcPropertySingleValue(key, None, value) for key, value in properties.items()]
        sets = (
            [sample.new("IfcPropertySet", Name="Pset_LightFixtureTypeCommon", HasProperties=values)] if values else None
        )
        template = sample.new("IfcLightFixtureType", Name=name, HasPropertySets=sets, PredefinedType="NOTDEFINED")
        members = [sample.add(kind, f"{name}:{number}", box) for number, box in enumerate(boxes)]
        sample.new("IfcRelDefinesByType", RelatingType=template, RelatedObjects=members)

    troffers = [((x - 0.3, y - 0.3, -0.21), (x + 0.3, y + 0.3, -0.1)) for x, y in PLACES]
    typed("LI1 troffer T8", troffers, TotalWattage=file.createIfcPowerMeasure(72))
    typed("Opal", [((4.95, 1.35, -0.3), (5.25, 1.65, -0.2))], Wattage=file.createIfcLabel("60 W"))
    typed("Light switch", [((0, 1, -1.7), (0.02, 1.08, -1.62))])
    return sample


def electrical(path, **options):
    sample = Sample(**options)
    sample.storey("Roof", 2.8)
    return wired(sample).save(path)


def run(tmp_path, command, source, *more):
    status = main([command, str(source), "--out", str(tmp_path / "out"), "--visibility", "cpu", *map(str, more)])
    return status, json.loads((tmp_path / "out" / "result.json").read_text())


def fixture_names(path):
    return sorted(one.Name for one in ifcopenshell.open(str(path)).by_type("IfcFlowTerminal"))


@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "ft"), ("IFC4", "mm")])
def test_fixtures_are_read_from_the_model_or_a_link_and_shade_nothing(tmp_path, schema, unit):
    open_model(bare := house().save(tmp_path / "house.ifc"))
    triangles = len(read_model(bpy.context).triangles)
    lit = wired(house(schema=schema, unit=unit)).save(tmp_path / "lit.ifc")
    for path, links in (lit, []), (bare, [electrical(tmp_path / "el.ifc", schema=schema, unit=unit)]):
        open_model(path, links=links)
        model = read_model(bpy.context)
        assert len(model.triangles) == triangles
        types = {(one.type.title, one.type.watts) for one in model.fixtures}
        assert types == {("LI1 troffer T8", 72), ("Opal", 60), ("Light switch", None)}
        centres = [(one.body.min(axis=0) + one.body.max(axis=0)) / 2 for one in model.fixtures if one.type.watts == 72]
        assert np.allclose(sorted(np.round(centres, 4).tolist()), [(x, y, 2.645) for x, y in PLACES], atol=1e-4)


def test_properties_in_other_units_untyped_fixtures_and_lamps_in_them(tmp_path):
    sample = house()
    file = sample.file
    flood = sample.add("IfcLightFixture", "Flood:17", ((1, 1, -0.4), (1.3, 1.3, -0.2)))
    sample.add("IfcLamp", "Its lamp", ((1.1, 1.1, -0.35), (1.2, 1.2, -0.25)), part_of=flood)
    sample.add("IfcLightFixture", "Symbol only")
    kilowatt = file.createIfcSIUnit(None, "POWERUNIT", "KILO", "WATT")
    properties = [
        file.createIfcPropertySingleValue("Total Wattage", None, file.createIfcPowerMeasure(0.25), kilowatt),
        file.createIfcPropertySingleValue("Luminous Flux", None, file.createIfcText("20,000 lm")),
    ]
    own = sample.new("IfcPropertySet", Name="Electrical", HasProperties=properties)
    sample.new("IfcRelDefinesByProperties", RelatedObjects=[flood], RelatingPropertyDefinition=own)
    open_model(sample.save(tmp_path / "house.ifc"))
    expected = [StatedType(name="Flood", watts=250, lumens=20_000), StatedType(name="Symbol only")]
    assert [one.type for one in read_model(bpy.context).fixtures] == expected


def test_one_for_one_leaves_no_old_fixture_under_a_new_one(tmp_path, capfd):
    wired(house(schema="IFC2X3")).save(tmp_path / "house.ifc")
    keeping = '[[fixture]]\ntype = "Opal"\nkeep = true\n'
    (brief := tmp_path / "brief.toml").write_text(f'scene = "house.ifc"\n{BRIEF}layout = "existing"\n{keeping}')
    _, result = run(tmp_path, "optimize", brief)
    existing = result["existing"]
    assert (existing["watts"], len(existing["luminaires"]), len(result["luminaires"])) == (4 * 80 + 60, 5, 5)
    assert existing["watts_after"] == result["watts"] and "Payback in" in capfd.readouterr().out
    assert fixture_names(tmp_path / "out" / "result.ifc") == ["B2", "B3", "B4", "B5", "Light switch:0", "Opal:0"]
    assert any("4 of the model's light fixtures make way" in text for text in result["warnings"])

    shutil.move(tmp_path / "out", tmp_path / "first")
    _, again = run(tmp_path, "calculate", tmp_path / "first" / "result.blend")
    for key in "watts", "watts_after", "payback_years":
        assert again["existing"][key] == pytest.approx(existing[key])


def test_a_bare_model_is_judged_as_it_is_and_one_with_no_fixtures_is_refused(tmp_path, capfd):
    model, link = house().save(tmp_path / "house.ifc"), electrical(tmp_path / "el.ifc")
    assert main(["calculate", str(model), "--out", str(tmp_path / "out")]) == 2
    assert "house.ifc: calculate needs a brief" in capfd.readouterr().err
    status, result = run(tmp_path, "calculate", model, "--link", link, "--standard", "basic")
    assert result["watts"] == result["existing"]["watts"] == 4 * 72 + 60
    assert result["feasible"] == result["existing"]["feasible"] == (status == 0)
    assert fixture_names(tmp_path / "out" / "result.ifc") == []


def test_the_panel_judges_replaces_and_remembers(tmp_path):
    open_model(house().save(tmp_path / "house.ifc"), links=[electrical(tmp_path / "el.ifc")])
    settings = bpy.context.scene.luxinverse
    settings.quality, settings.visibility = "draft", "cpu"
    for file in generic("panel_600_low-glare", "bulkhead_1"):
        settings.catalogue.add().path = file
    ops.find_rooms()
    settings.standard = "basic"
    ops.judge_existing()
    assert [(row.name, row.count) for row in settings.existing.types] == [
        *(("LI1 troffer T8", 4), ("Light switch", 1), ("Opal", 1))
    ]
    assert (len(luminaires()), results.shown(bpy.context.scene)[1].name, out_of_date()) == (5, "As it is", "")

    (file,) = generic("panel_600_opal_6000")
    troffer = settings.existing.types[0]
    troffer.file.path, troffer.use_watts, troffer.watts = file, True, 90
    assert out_of_date() == "The settings changed."
    ops.replace_existing()
    settings = reopen(tmp_path / "house.blend")
    asked = brief_from_scene(bpy.context, locked_only=True)
    assert asked.is_one_for_one and asked.fixtures == (FixtureRule(type="LI1 troffer T8", file=file, watts=90),)
    shown = {line.text: line.value for line in results.shown(bpy.context.scene)[1].lines if line.room == PLACE}
    assert shown["Power"].startswith("420 W → ") and (len(luminaires()), out_of_date()) == (5, "")

    ops.export_ifc(filepath=str(tmp_path / "new.ifc"))
    assert len(fixture_names(tmp_path / "new.ifc")) == 5
    ops.select_fixtures()
    assert len(bpy.context.selected_objects) == 4
    bpy.context.selected_objects[0].location.x += 0.3
    assert "own light fixtures were moved" in out_of_date()


@pytest.mark.slow
def test_a_real_pair_of_models(shared, tmp_path):
    folder = Path(shared, "buildings")
    links = json.dumps([str(folder / "dds_elektro.ifc")])
    text = f'scene = {json.dumps(str(folder / "dds_architecture_ac13.ifc"))}\nlinks = {links}\nquality = "draft"\n'
    (brief := tmp_path / "brief.toml").write_text(f'{text}[goal]\nlayout = "existing"')
    _, result = run(tmp_path, "optimize", brief)
    old, new = result["existing"]["luminaires"], [one["position"] for one in result["luminaires"]]
    assert (len(old), result["existing"]["watts"]) == (123, 2990)  # the sum of its TotalWattage
    gone = np.array([one["position"] for one in old if one["removed"]])
    assert len(gone) == len(new) == 120  # three are on the roof terrace, which is skipped
    # Old bodies are 0.1 m deep, and new ones lie closer to the ceiling.
    assert np.linalg.norm(gone[:, None] - new, axis=2).min(axis=1).max() < 0.1
    assert sum(one["mounting"] == "wall" for one in old) == 13  # all that are named for a wall
    assert result["watts"] < 1000 and any("dds_elektro.ifc, which is not changed" in one for one in result["warnings"])


@pytest.mark.slow
def test_the_switches_of_a_real_model_are_left_out(shared):
    open_model(shared / "buildings" / "duplex_el.ifc")
    ops.list_fixtures()
    rows = bpy.context.scene.luxinverse.existing.types
    assert [(row.count, row.stated_watts, bool(row.left_out)) for row in rows] == [(6, 100, 0), (8, 60, 0), (14, 0, 1)]
