"""What an IFC file means besides its shapes: glass, roles, north, spaces with no body, links, and moved elements."""

import bpy
import numpy as np
import pytest

pytest.importorskip("ifcopenshell")

import building as scenery
import ifcopenshell
from ifc_samples import Sample, house
from ifcopenshell.util.element import get_container
from mathutils import Matrix
from sample_results import building, lit_room

from luxinverse.blender.handover import export_ifc
from luxinverse.blender.read.ifc_import import import_ifc, link_ifc
from luxinverse.blender.read.ifc_source import link_paths, source_path
from luxinverse.blender.read.importers import open_model
from luxinverse.blender.read.scene import read_model
from luxinverse.engine.building.survey import list_rooms
from luxinverse.errors import InputError
from luxinverse.ifc.ours import our_fixtures

CUBE = ((1, 1, 1), (2, 2, 2))
PANE, SECOND_PANE = ((0, 0, 0), (1, 0.006, 1)), ((0, 0.02, 0), (1, 0.026, 1))
GLAZING = "Pset_DoorWindowGlazingType"


@pytest.fixture
def read(context, tmp_path):
    def read(sample):
        open_model(sample.save(tmp_path / "house.ifc"))
        return read_model(context)

    return read


def typed(sample, product, kind, **values):
    template = sample.new(kind, **values)
    sample.new("IfcRelDefinesByType", RelatedObjects=[product], RelatingType=template)
    return template


def transmittances(model):
    found = {name.split("/")[1]: model.material_of[own] for name, own in model.objects.items()}
    return {name: max(model.materials[index].transmittance for index in own) for name, own in found.items()}


def box(model, name):
    points = model.vertices[model.triangles[model.objects[name]]]
    return np.concatenate([points.min(axis=(0, 1)), points.max(axis=(0, 1))])


def test_a_stated_transmittance_is_that_of_the_whole_glazing(read):
    sample, clear = Sample(), ("Pane", 0.5, 0.7)
    for name, values in {
        "Own": {"VisibleLightTransmittance": 0.35},
        "Percent": {"VisibleLightTransmittance": 35.0},
        "Old": {"Translucency": 0.35},
        "Revit": {"Visual Light Transmittance": 0.35},
        "Unset": {"VisibleLightTransmittance": 0.0},
    }.items():
        sample.properties(sample.add("IfcWindow", name, PANE, style=clear), GLAZING, **values)
    sample.properties(sample.add("IfcWindow", "Double", PANE, SECOND_PANE), GLAZING, VisibleLightTransmittance=0.36)
    sample.properties(sample.add("IfcDoor", "Solid", PANE), GLAZING, VisibleLightTransmittance=0.35)
    sample.properties(facade := sample.add("IfcCurtainWall", "Facade"), GLAZING, VisibleLightTransmittance=0.5)
    sample.add("IfcPlate", "Part", PANE, part_of=facade)
    template = typed(sample, sample.add("IfcWindow", "Typed", PANE), "IfcWindowType")
    template.HasPropertySets = sample.file.by_type("IfcPropertySet")[:1]
    same = dict.fromkeys(("Own", "Percent", "Old", "Revit", "Typed"), 0.35)
    assert transmittances(read(sample)) == pytest.approx(same | {"Unset": 0.7, "Double": 0.6, "Solid": 0, "Part": 0.5})


def test_types_and_classes_say_what_is_built(read):
    sample = Sample("IFC4X3")
    typed(
        sample, sample.add("IfcGeographicElement", "Hill", CUBE), "IfcGeographicElementType", PredefinedType="TERRAIN"
    )
    void = {"PredefinedType": "USERDEFINED", "ElementType": "ProvisionForVoid"}
    typed(sample, sample.add("IfcBuildingElementProxy", "Void", CUBE), "IfcBuildingElementProxyType", **void)
    typed(sample, sample.add("IfcBuildingElementProxy", "Lamp", CUBE), "IfcLightFixtureType")
    typed(sample, sample.add("IfcSpace", "Gross", CUBE), "IfcSpaceType", PredefinedType="GFA")
    for kind in ("IfcEarthworksCut", "IfcEarthworksFill", "IfcGeotechnicalStratum", "IfcBorehole", "IfcVoidingFeature"):
        sample.add(kind, "Other", CUBE)
    sample.add("IfcGeographicElement", "Tree", CUBE, PredefinedType="VEGETATION")
    neighbour = sample.add("IfcBuilding", "Next door", CUBE)
    sample.file.by_type("IfcBuilding")[0].Representation = neighbour.Representation
    model = read(sample)
    assert (sorted(model.objects), model.spaces) == (["IfcBuilding/Next door", "IfcGeographicElement/Tree"], [])


@pytest.mark.parametrize(
    ("true_north", "x_axis", "north"),
    [((-1.0, 1.0), None, 45), (None, (0.0, 2.0), -90), ((-1.0, 0.0), (1.0, 0.0), 0), ((1.0, 0.0), (None, None), -90)],
)
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_north_is_the_maps_wherever_the_map_gives_one(read, schema, true_north, x_axis, north):
    file = (sample := house(schema=schema)).file
    (context,) = file.by_type("IfcGeometricRepresentationContext")
    context.TrueNorth = true_north and file.createIfcDirection(true_north)
    if x_axis and schema == "IFC4":
        file.createIfcMapConversion(context, file.createIfcProjectedCRS("EPSG:25832"), 1.0, 1.0, 0.0, *x_axis)
    elif x_axis:
        axis = {key: x for key, x in zip(("XAxisAbscissa", "XAxisOrdinate"), x_axis, strict=True) if x is not None}
        sample.properties(file.by_type("IfcProject")[0], "EPset_MapConversion", Eastings=1.0, **axis)
    assert read(sample).north == north


@pytest.mark.parametrize("unit", ["m", "mm"])
def test_a_footprint_is_raised_by_its_box_or_its_height(read, unit):
    sample = Sample(unit=unit, site=(100, 0, 5))
    ell, pier = [(0, 0), (4, 0), (4, 2), (2, 2), (2, 4), (0, 4)], [(0.5, 0.5), (1, 0.5), (1, 1), (0.5, 1)]
    for name in "Boxed", "Measured", "Flat":
        sample.footprint(sample.add("IfcSpace", name), ell, pier)
    sample.bounding_box(sample.file.by_type("IfcSpace")[0], (0, 0, 0), (4, 4, 3))
    sample.quantities(sample.file.by_type("IfcSpace")[1], Height=2.5)
    sample.add("IfcSlab", "Floor", CUBE)
    spaces = {one.name: one.corners - [100, 0, 5] for one in read(sample).spaces}
    volumes = {name: np.linalg.det(corners).sum() / 6 for name, corners in spaces.items()}
    assert volumes == pytest.approx({"Boxed": 11.75 * 3, "Measured": 11.75 * 2.5, "Flat": 0})


@pytest.mark.parametrize("clue", ["box", "contents", "area"])
def test_spaces_with_no_shape_find_their_rooms_by_what_else_the_file_says(read, clue):
    sample = house(unit="mm")
    office, toilet = sample.file.by_type("IfcSpace")
    office.Representation = toilet.Representation = None
    if clue == "box":
        sample.bounding_box(toilet, (4.2, 0, 0), (6, 3, 2.6))
    elif clue == "area":
        sample.quantities(toilet, NetFloorArea=5.5)
    else:
        basin = sample.add("IfcFlowTerminal", "Basin", ((5, 2.6, -2.1), (5.5, 3, -2)))
        basin.ContainedInStructure[0].RelatingStructure = toilet
    rooms = {room.name: (room.object, round(room.area_m2, 1)) for room in list_rooms(read(sample))}
    assert rooms == {"Office": ("IfcSpace/0.1", 12.0), "WC": ("IfcSpace/WC", 5.4)}


@pytest.mark.parametrize("site", [(1.1e8, 0, 0), (0, 0, -1e30)])
def test_a_building_beyond_any_map_is_refused(read, site):
    with pytest.raises(InputError, match=r"house.ifc: .* the limit is 100,000 km"):
        read(house(site=site))


def services(site=(0, 0, 0)):
    """An engineer's model of `house`, with storeys of its own, the architect's office again, and one more space."""
    sample = Sample("IFC2X3", "mm", np.add(site, (0, 0, -0.1)).tolist())
    sample.file.by_type("IfcBuildingStorey")[0].Name = "00 OKRF"
    typed(sample, sample.add("IfcFlowTerminal", "Lamp", ((1, 1, 2.6), (1.6, 1.6, 2.7))), "IfcLightFixtureType")
    typed(sample, sample.add("IfcFlowTerminal", "Symbol"), "IfcLightFixtureType")
    sample.add("IfcWall", "North", CUBE, style=("Plaster", 0.6, 0.0))
    sample.add("IfcSpace", "Zone 1", ((0.1, 0.1, 0), (3.9, 2.9, 2.6)))
    sample.add("IfcSpace", "Shed", ((7, 0, 0), (9, 3, 2.6)))
    sample.storey("roof", 3.6)
    sample.add("IfcFlowSegment", "Duct", CUBE)
    sample.storey("Plant deck", 6)
    return sample


def test_a_link_joins_the_main_models_storeys_and_doubles_nothing(context, tmp_path):
    site = (512_345.0, 5_412_345.0, 400.0)
    main, link = house(site=site).save(tmp_path / "house.ifc"), services(site).save(tmp_path / "services.ifc")
    (copy := tmp_path / "copy.ifc").write_bytes(main.read_bytes())
    assert open_model(main, links=[link, main, link, copy]) == []
    assert link_ifc([link]) == []
    model = read_model(context)
    assert (source_path(context.scene), link_paths(context.scene)) == (main, [copy, link])
    assert model.storeys == pytest.approx({"Ground": 400, "Roof": 402.8, "Plant deck": 405.9}, abs=1e-3)
    assert [(one.name, one.storey) for one in model.spaces] == [(name, "Ground") for name in ("Office", "Shed", "WC")]
    assert len(model.objects) == 10 and [one.link for one in model.fixtures] == [str(link)] * 2
    assert box(model, "IfcWall/North")[1] == pytest.approx(site[1] + 3, abs=1e-3)
    assert box(model, "IfcWall/North.001")[:3] - site == pytest.approx([1, 1, 0.9], abs=1e-3)
    assert [one.name for one in model.materials].count("Plaster") == 1 and "Plaster.001" not in bpy.data.materials
    assert bpy.data.objects["IfcFlowSegment/Duct"].users_collection[0].name == "IfcBuildingStorey/Roof"

    shed = lit_room("Shed", "Ground", np.add(site, (7, 0, 0)), (2, 3), object="IfcSpace/Shed")
    assert export_ifc(context, building(shed), tmp_path / "result.ifc") == []
    file = ifcopenshell.open(str(tmp_path / "result.ifc"))
    assert file.schema == "IFC4" and {get_container(each).Name for each in our_fixtures(file)} == {"Ground"}


def test_a_link_that_is_elsewhere_is_told_and_a_bad_one_changes_nothing(context, tmp_path):
    context.scene.unit_settings.scale_length = 0.01
    main, link = house().save(tmp_path / "house.ifc"), services((500, 0, 0)).save(tmp_path / "services.ifc")
    for bad, cause in ((tmp_path / "absent.ifc", "cannot be read"), (tmp_path / "plan.dxf", "must be an .ifc")):
        with pytest.raises(InputError, match=cause):
            import_ifc(main, [link, bad])
    assert not context.scene.objects
    (warning,) = import_ifc(main, [link])
    assert warning.startswith("services.ifc: this linked model lies 494 m away")
    assert box(read_model(context), "IfcSlab/Floor") == pytest.approx([-0.2, -0.2, -0.2, 6.2, 3.2, 0], abs=1e-5)


@pytest.mark.parametrize(("schema", "unit"), [("IFC4", "m"), ("IFC2X3", "mm")])
def test_what_was_moved_is_moved_in_the_saved_file_and_other_changes_are_told(context, tmp_path, schema, unit):
    sample = house(schema=schema, unit=unit, site=(30, 40, 2))
    wall, window = sample.file.by_type("IfcWall")[0], sample.file.by_type("IfcWindow")[0]
    window.ObjectPlacement.PlacementRelTo = wall.ObjectPlacement
    open_model(sample.save(tmp_path / "house.ifc"))
    objects = bpy.data.objects
    objects["IfcSlab/Roof"].location.z -= 0.3
    objects["IfcWall/South"].matrix_basis = Matrix.Rotation(0.05, 4, "Z") @ objects["IfcWall/South"].matrix_basis
    moved, result = read_model(context), building(lit_room("Office", "Ground", (30, 40, 2)))
    assert export_ifc(context, result, tmp_path / "moved.ifc") == []

    objects["IfcSlab/Floor"].data.vertices[0].co.z -= 1
    objects.remove(objects["IfcWall/North"])
    (warning,) = export_ifc(context, result, tmp_path / "edited.ifc")
    assert '"IfcSlab/Floor" changed shape' in warning and "1 of its elements were deleted" in warning

    open_model(tmp_path / "moved.ifc")
    saved = read_model(context)
    for name, own in moved.objects.items():
        assert box(saved, name) == pytest.approx(box(moved, name), abs=1e-4) and len(saved.objects[name]) == len(own)


def test_bonsais_picture_of_a_link_is_told_and_gives_way_to_the_file(context, tmp_path):
    link, picture = services().save(tmp_path / "services.ifc"), str(tmp_path / "services.ifc.cache.blend")
    bpy.data.libraries.write(picture, {scenery.collection("IfcProject/services", scenery.box("Chunk"))})
    open_model(house().save(tmp_path / "house.ifc"))
    with bpy.data.libraries.load(picture, link=True) as (there, here):
        here.collections = there.collections
    scenery.instance("Handle", here.collections[0])
    model = read_model(context)
    assert "Chunk" in model.objects and '"services.ifc" for viewing only' in model.warnings[0]
    link_ifc([link])
    model = read_model(context)
    assert "Chunk" not in model.objects and "IfcFlowSegment/Duct" in model.objects
    assert model.warnings == [
        """Left out of the model, being only Bonsai's picture of a model that is linked: "Handle"."""
    ]
