"""IFC files as models."""

import csv
import re
import sys

import bpy
import numpy as np
import pytest

pytest.importorskip("ifcopenshell")

from building import box
from ifc_samples import Sample, house

from luxinverse.blender.read.importers import open_model
from luxinverse.blender.read.scene import read_model
from luxinverse.errors import InputError, LuxinverseError
from luxinverse.geometry.model import ASSUMED

CUBE = ((1, 1, 1), (2, 2, 2))
PANE = ((0.1, 0.04, 0.1), (0.9, 0.05, 0.9))
FRAME = [((x, 0, 0), (x + 0.1, 0.07, 1)) for x in (0, 0.9)]


@pytest.fixture
def read(context, tmp_path):
    def read(sample, edit=str, encoding="utf-8"):
        path = tmp_path / "Modèle 1.IFC"
        path.write_bytes(edit(sample.file.to_string()).encode(encoding))
        warnings = open_model(path)
        model = read_model(context)
        model.warnings[:0] = warnings
        return model

    return read


def corners(model, name):
    return model.vertices[model.triangles[model.objects[name]]]


def materials(model, name):
    return [model.materials[index] for index in model.material_of[model.objects[name]]]


@pytest.mark.parametrize(("schema", "unit"), [("IFC4", "m"), ("IFC2X3", "mm"), ("IFC2X3", "ft"), ("IFC4X3", "mm")])
@pytest.mark.parametrize("site", [(0, 0, 0), (512_345.678, 5_412_345.321, 412.3)])
def test_a_house_keeps_its_size_place_storeys_and_spaces(read, schema, unit, site):
    model = read(house(schema=schema, unit=unit, site=site))
    assert model.warnings == []
    assert model.vertices.min(axis=0) - site == pytest.approx([-0.2, -0.2, -0.2], abs=1e-4)
    assert model.vertices.max(axis=0) - site == pytest.approx([6.2, 3.2, 2.8], abs=1e-4)
    assert model.storeys == pytest.approx({"Ground": site[2], "Roof": site[2] + 2.8}, abs=1e-4)
    assert [(each.object, each.name, each.number, each.storey) for each in model.spaces] == [
        ("IfcSpace/0.1", "Office", "0.1", "Ground"),
        ("IfcSpace/WC", "WC", "", "Ground"),
    ]
    assert model.spaces[0].corners.max(axis=(0, 1)) - site == pytest.approx([4, 3, 2.6], abs=1e-4)


def test_openings_are_cut_and_colours_kept(read):
    model = read(house())
    wall = corners(model, "IfcWall/South")
    assert abs(np.linalg.det(wall).sum()) / 6 == pytest.approx((6.4 * 2.6 - 1) * 0.2, rel=1e-4)
    assert not any(name.startswith(("IfcOpening", "IfcSpace")) for name in model.objects)
    assert {(each.name, each.reflectance) for each in materials(model, "IfcWall/South")} == {("Plaster", 0.6)}
    assert {each.transmittance for each in materials(model, "IfcWindow/Window")} == {0.75}
    assert {each.origin for each in materials(model, "IfcSlab/Floor")} == {ASSUMED}


def test_a_saved_blend_needs_no_ifc(read, context, tmp_path):
    before = read(house())
    space = bpy.data.objects["IfcSpace/0.1"]
    assert (space.display_type, space.users_collection[0].name) == ("WIRE", "IfcBuildingStorey/Ground")
    assert len(space["ifc_global_id"]) == 22
    space.name = "Renamed"
    (tmp_path / "Modèle 1.IFC").unlink()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "house.blend"), copy=True)
    open_model(tmp_path / "house.blend")
    after = read_model(context)
    assert (after.storeys, after.materials) == (before.storeys, before.materials)
    assert {(each.object, each.name) for each in after.spaces} == {("Renamed", "Office"), ("IfcSpace/WC", "WC")}


def test_glass_is_found_where_the_file_gives_no_transparency(read):
    sample = Sample()
    sample.add("IfcWindow", "Bare", PANE, *FRAME)
    sample.add("IfcWindow", "Painted", PANE, *FRAME, style=("White", 0.9, None))
    sample.add("IfcWindow", "Block", CUBE)
    sample.add("IfcDoor", "Glazed", PANE, style=("Verre clair", 0.3, 0.0))
    sample.add("IfcDoor", "Plain", PANE)
    sample.add("IfcWall", "Insulated", CUBE, style=("Glass wool", 0.3, 0.0))
    facade = sample.add("IfcCurtainWall", "Facade")
    sample.add("IfcPlate", "Panel", PANE, part_of=facade)
    sample.add("IfcPlate", "Spandrel", PANE, part_of=facade)
    sample.add("IfcPlate", "Gusset", PANE)
    model = read(sample)
    clear = {name.split("/")[1]: sum(m.transmittance > 0.7 for m in materials(model, name)) for name in model.objects}
    assert {name: count for name, count in clear.items() if count} == dict.fromkeys(
        ("Bare", "Painted", "Block", "Glazed", "Panel"), 12
    )


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_fixtures_terrain_and_drawing_aids_block_no_light(read, schema):
    sample = Sample(schema)
    sample.add("IfcFlowTerminal", "Basin", CUBE)
    lamp = sample.add("IfcFlowTerminal" if schema == "IFC2X3" else "IfcLightFixture", "Lamp", CUBE)
    sample.new("IfcRelDefinesByType", RelatedObjects=[lamp], RelatingType=sample.new("IfcLightFixtureType"))
    for kind in ("IfcSite", "IfcAnnotation", "IfcVirtualElement", "IfcGrid"):
        sample.add(kind, "Other", CUBE)
    model = read(sample)
    assert list(model.objects) == ["IfcFlowTerminal/Basin"]
    assert model.warnings == ['Left out of the model, being disabled in renders: "IfcSite/Other".']
    assert f"{lamp.is_a()}/Lamp" in bpy.data.objects


def test_what_has_no_shape_is_named(read):
    sample = house()
    sample.add("IfcSpace", "9", LongName="Attic")
    sample.add("IfcWall", "Broken", CUBE).Representation.Representations[0].Items[0].SweptArea = None
    model = read(sample)
    assert [(each.number, each.name, each.storey) for each in model.unshaped] == [("9", "Attic", "Roof")]
    assert len(model.warnings) == 1 and '"IfcWall/Broken"' in model.warnings[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_unescaped_letters_and_stars_for_unset_attributes_are_read(read, encoding):
    def edit(text):
        return text.replace("'Office'", "'Büro *1'").replace("'Floor',$,$", "*,*,*")

    model = read(house(), edit, encoding)
    assert (model.spaces[0].name, model.warnings) == ("Büro *1", [])
    assert "IfcSlab/Unnamed" in model.objects


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda text: "", "empty"),
        (lambda text: "This is no model.", "no IFC file"),
        (lambda text: "PK\3\4", "zip is damaged"),
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: text.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "AUTOMOTIVE_DESIGN"),
        (lambda text: "ISO-10303-21;\nEND-ISO-10303-21;", "damaged|IfcProject|schema"),
        (lambda text: re.sub(r"#\d+=IFCPROJECT.*", "", text), "no IfcProject"),
        (lambda text: re.sub(r"(IFCRELAGGREGATES.*?)#\d+", r"\1#1", text), "needs an IfcObjectDefinition"),
        (lambda text: re.sub(r"(#\d+)=IFCLOCALPLACEMENT\(\$", r"\1=IFCLOCALPLACEMENT(\1", text), "placed on itself"),
        (lambda text: Sample().file.to_string(), "no faces"),
    ],
)
def test_a_bad_file_is_one_message(read, edit, cause):
    with pytest.raises(InputError, match=f"1.IFC: .*({cause})") as raised:
        read(house(), edit)
    assert "\n" not in str(raised.value)


def test_a_lost_record_does_not_lose_a_wall_silently(read):
    model = read(house(), lambda text: re.sub(r"#\d+=IFCPRODUCTDEFINITIONSHAPE.*", "", text, count=1))
    assert "IfcSlab/Floor" not in model.objects and "faulty records" in model.warnings[0]


@pytest.mark.parametrize(("limit", "cause"), [("files.MAX_IFC_BYTES", "too large"), ("reader.MAX_TRIANGLES", "triang")])
def test_a_huge_file_is_refused(read, monkeypatch, limit, cause):
    monkeypatch.setattr(f"luxinverse.ifc.{limit}", 50)
    with pytest.raises(InputError, match=cause):
        read(house())


def test_without_ifcopenshell_the_message_says_how_to_get_it(context, tmp_path, monkeypatch):
    path = house().save(tmp_path / "house.ifc")
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    with pytest.raises(LuxinverseError, match=r"Bonsai.*luxinverse\[ifc\]"):
        open_model(path)


@pytest.mark.skipif(bpy.app.version >= (5, 0), reason="a script cannot write another add-on's stored properties")
def test_a_bonsai_file_takes_its_names_from_the_linked_ifc(context, tmp_path):
    sample = house()
    sample.save(tmp_path / "house.ifc")
    context.scene["BIMProperties"] = {"ifc_file": "house.ifc"}
    office = next(each for each in sample.file.by_type("IfcSpace") if each.LongName)
    box("IfcSpace/0.1")["BIMObjectProperties"] = {"ifc_definition_id": office.id()}
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "house.blend"))
    assert [(each.name, each.number, each.storey) for each in read_model(context).spaces] == [
        ("Office", "0.1", "Ground")
    ]
    (tmp_path / "house.ifc").unlink()
    assert [each.name for each in read_model(context).spaces] == ["0.1"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fzk", "duplex", "samplehouse", "institute", "renga"])
def test_real_buildings_have_all_their_spaces_and_some_glass(context, shared, name):
    assert open_model(shared / "buildings" / f"{name}.ifc") == []
    model = read_model(context)
    with (shared / "buildings" / "spaces.csv").open(encoding="utf-8") as table:
        assert len(model.spaces) == sum(row[0].startswith(name + ".") for row in csv.reader(table))
    assert {each.storey for each in model.spaces} <= set(model.storeys)
    assert any(each.transmittance > 0.7 for each in model.materials)
