"""The real Bonsai against our own import: the same Model from the same file, and the user's edits kept."""

import os
import pickle
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from luxinverse.geometry.drawn import Drawn

bpy = pytest.importorskip("bpy")
pytest.importorskip("ifcopenshell")
pytestmark = pytest.mark.skipif(bpy.app.version[:2] != (4, 5), reason="this Bonsai runs in Blender 4.5 only")

from luxinverse import open_model, read_model  # noqa: E402
from tests.blender.ifc_samples import house  # noqa: E402

ROOT = Path(__file__).parents[2]
BONSAI_CASES = ("revit_styles", "specular_1", "unstyled_window", "terrain", "31_windows", "far", "control")
# Bonsai itself cannot open the cases with a stray backslash or a code page.
FILE_CASES = (
    *("spaces_only/model", "overlapping_spaces/area", "footprint_spaces/one", "neighbour_block/with_space"),
    *("ifc_roles/typed", "ifc_roles/earthworks_cut", "ifc_glass/stated_transmittance", "north/pset", "north/conflict"),
    "duplicate_guid/model",
)
ODD = {"made/IFC2X3.ifc": ("IFC2X3", "mm", (4e5, 6e6, 40)), "made/IFC4.ifc": ("IFC4", "ft", (0, 0, 0))}
FILES = [
    *(f"cases/bonsai/{name}.ifc" for name in BONSAI_CASES),
    *(f"cases/files/{name}.ifc" for name in FILE_CASES),
    *("buildings/fzk.ifc", "buildings/duplex.ifc"),
    *ODD,
]
PLACE_M, AREA = 2e-4, 1e-3  # the noise of single precision, also in the area of a thin face


@pytest.fixture(scope="module")
def out(shared, tmp_path_factory):
    """What a session in Bonsai left. LUXINVERSE_BONSAI may name a folder in which to keep Bonsai between runs."""
    out = tmp_path_factory.mktemp("bonsai")
    bonsai = Path(os.environ.get("LUXINVERSE_BONSAI") or out / "installed")
    if not (bonsai / "ifcopenshell").is_dir():
        run("sh", shared / "bonsai" / "install", sys.executable, bonsai)
    (out / "made").mkdir()
    for file, options in ODD.items():
        (out / file).write_text(odd_house(*options))
    files = ((out if file in ODD else shared) / file for file in FILES)
    session = Path(__file__).with_name("session.py"), shared, bonsai, out, *files
    run(sys.executable, *session, PYTHONPATH=str(ROOT), BLENDER_USER_RESOURCES=str(out / "user"))
    return out


def odd_house(schema, unit, site):
    """The text of a file with all else that Bonsai shows otherwise than the file means it."""
    sample = house(schema=schema, unit=unit, site=site)
    pane, frame = ((0.1, 0.04, 0.1), (0.9, 0.05, 0.9)), [((x, 0, 0), (x + 0.1, 0.07, 1)) for x in (0, 0.9)]
    for x, method in enumerate(("FLAT", "METAL", "PHONG", "NOTDEFINED")):
        sample.add("IfcColumn", method, ((x, 1, 0), (x + 0.2, 1.2, 1)), style=(method, 0.35, 0.0))
        sample.file.by_type("IfcSurfaceStyleRendering")[-1].ReflectanceMethod = method
    sample.add("IfcWindow", "Painted", pane, *frame, style=("White", 0.8, None))
    sample.add("IfcDoor", "Glazed", ((2, 0, 0), (3, 0.01, 2)), style=("Verre clair", 0.3, 0.0))
    clearance = sample.add("IfcBuildingElementProxy", "Swing", ((2, 2, 0), (3, 3, 2)))
    clearance.Representation.Representations[0].RepresentationIdentifier = "Clearance"
    sample.footprint(sample.add("IfcSpace", "8", LongName="Loft"), [(0, 0), (3, 0), (3, 1), (1, 1), (1, 2), (0, 2)])
    sample.quantities(sample.add("IfcSpace", "9", LongName="Attic"), NetFloorArea=9.0)
    for kind in "IfcSlab", "IfcOpeningElement":  # as Renga writes an attribute that is unset
        sample.file.by_type(kind)[0].Representation.Representations[0].Items[0].SweptArea.ProfileName = "star"
    return sample.file.to_string().replace("'star'", "*")


def run(*command, **variables):
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, errors="replace", timeout=900)
    assert done.returncode == 0, done.stderr[-3000:]


def kept(out, name):
    return pickle.loads((out / f"{name}.pickle").read_bytes())


def imported(path):
    open_model(path)
    return read_model(bpy.context)


def in_the_file(model, points):
    """Bonsai's false origin is undone as for the ceiling plan, and heights count from the lowest storey."""
    plan = model.drawn.get("", Drawn()).in_source(points)
    return np.concatenate([plan, points[..., 2:] - min(model.storeys.values())], axis=-1)


def box(model, corners):
    points = in_the_file(model, corners.reshape(-1, 3))
    return np.concatenate([points.min(axis=0), points.max(axis=0)])


def areas(model, name):
    """Of each finish on an object."""
    a, b, c = model.vertices[model.triangles[model.objects[name]]].transpose(1, 0, 2)
    found = Counter()
    for index, area in zip(
        model.material_of[model.objects[name]], np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2, strict=True
    ):
        found[str((np.round(model.materials[index].figures, 4).tolist(), model.materials[index].origin))] += area
    return dict(found)


def finishes(model, name):
    return {model.materials[index] for index in model.material_of[model.objects[name]]}


def assert_same_surfaces(theirs, ours):
    """Objects are paired by their place, since Bonsai numbers namesakes in no fixed order."""
    left = {name: box(theirs, theirs.vertices[theirs.triangles[own]]) for name, own in theirs.objects.items()}
    for name, own in ours.objects.items():
        place = box(ours, ours.vertices[ours.triangles[own]])
        there = [other for other, its in left.items() if np.abs(its - place).max() < PLACE_M]
        twins = [other for other in there if areas(theirs, other) == pytest.approx(areas(ours, name), rel=AREA)]
        assert twins, (name, areas(ours, name), [areas(theirs, other) for other in there])
        assert theirs.sorts.get(twins[0]) == ours.sorts.get(name)
        del left[twins[0]]
    assert not left


@pytest.mark.parametrize("file", FILES)
def test_a_file_gives_the_same_model_through_bonsai(out, shared, file):
    path = (out if file in ODD else shared) / file
    theirs, ours = kept(out, f"{path.parent.name}-{path.stem}"), imported(path)
    assert_same_surfaces(theirs, ours)

    def spaces(model):
        listed = sorted(model.spaces, key=lambda space: (space.number, space.name))
        words = [(one.number, one.name, one.storey, one.illuminance, one.outdoors) for one in listed]
        return words, np.array([box(model, one.corners) for one in listed])

    def levels(model):
        return {name: level - min(model.storeys.values()) for name, level in model.storeys.items()}

    assert spaces(theirs)[0] == spaces(ours)[0]
    assert spaces(theirs)[1] == pytest.approx(spaces(ours)[1], abs=PLACE_M)
    assert [(one.name, one.area_m2) for one in theirs.unshaped] == [(one.name, one.area_m2) for one in ours.unshaped]
    assert levels(theirs) == pytest.approx(levels(ours), abs=PLACE_M)
    assert (theirs.north - theirs.drawn.get("", Drawn()).turn - ours.north + 180) % 360 == pytest.approx(180)
    assert len(theirs.fixtures) == len(ours.fixtures)
    assert len(theirs.warnings) == len(ours.warnings) + (path.stem == "conflict")  # our import said that as it opened


def test_the_figures_are_those_of_the_files(out):
    for case in "revit_styles", "specular_1":
        model = kept(out, f"bonsai-{case}")
        opaque = [one for one in model.materials if not one.transmittance]
        assert {(one.reflectance, one.metal, one.polish) for one in opaque} == {(0.2, 0, 0), (0.3, 0, 0), (0.7, 0, 0)}
    (pane,) = finishes(kept(out, "bonsai-unstyled_window"), "IfcWindow/Window")
    assert pane.transmittance == pytest.approx(0.8, abs=1e-3)
    assert "IfcSite/Terrain" not in kept(out, "bonsai-terrain").objects
    assert "IfcSite/Terrain" in kept(out, "with terrain").objects
    far = kept(out, "bonsai-far")
    assert np.abs(far.vertices).max() < 100 and in_the_file(far, far.vertices)[:, 1].min() > 5_000_000


@pytest.mark.parametrize("reopened", [False, True], ids=["in Bonsai", "saved, and opened without it"])
def test_what_the_user_changed_in_a_material_counts_and_the_rest_is_the_files(out, reopened):
    model = imported(out / "materials.blend") if reopened else kept(out, "materials")

    def figures(name):
        (one,) = finishes(model, name)
        return one.reflectance, one.transmittance, one.metal, one.polish

    assert figures("IfcSlab/Floor") == (0.4, 0, 0, 0)
    assert figures("IfcSlab/Roof") == (0.7, 0, 0, 1)
    assert figures("IfcWindow/Window")[1] == 0.5
    assert (figures("IfcWall/North"), figures("IfcWall/South")) == ((0.6, 0, 0, 0), (0.3, 0, 0, 0))


def test_a_facade_keeps_its_openings_and_marks_when_it_is_moved_and_warns_when_it_is_reshaped(out):
    before, moved, reshaped = (kept(out, name) for name in ("bonsai-31_windows", "moved facade", "reshaped facade"))
    wall = "IfcWall/South"
    assert moved.vertices[moved.triangles[moved.objects[wall]]] == pytest.approx(
        before.vertices[before.triangles[before.objects[wall]]] - [0, 1, 0], abs=1e-5
    )
    assert 12 < len(moved.groups[wall]["All"]) < len(moved.objects[wall])  # its faces, but not the new reveals
    assert len(reshaped.objects[wall]) == 12 and "Void Limit" in reshaped.warnings[0]


@pytest.mark.parametrize("case", ["control", "far"])
def test_the_saved_ifc_has_the_elements_where_the_user_put_them(out, case):
    assert_same_surfaces(kept(out, f"moved {case}"), imported(out / f"moved {case}.ifc"))
    assert kept(out, f"moved {case} warnings") == []
    (warning,) = kept(out, f"scaled {case} warnings")
    assert '"IfcSlab/Floor" changed shape' in warning
