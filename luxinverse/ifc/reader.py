"""An IFC file as plain arrays: triangles in metres and in the file's own coordinates, with openings cut."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..geometry.model import MAX_TRIANGLES
from .files import WRONG_KIND, library, open_ifc
from .finishes import IfcFinish, finishes_of
from .labels import Label, label_of, storey_names
from .north import north_of
from .ours import our_fixtures

_IMPORTED = ("surface", "terrain", "space", "fixture")
_LINKS = (
    ("IfcRelAggregates", "RelatingObject", "IfcObjectDefinition"),
    ("IfcRelContainedInSpatialStructure", "RelatingStructure", "IfcProduct"),
    ("IfcRelVoidsElement", "RelatingBuildingElement", "IfcProduct"),
    ("IfcLocalPlacement", "PlacementRelTo", "IfcObjectPlacement"),
)
_BODIES = ("Body", "Facetation", "Body-FallBack", "Body-Fallback", "", None)  # identifiers of representations
_NO_SOLIDS = ("Curve2D", "Curve3D", "GeometricCurveSet", "Annotation2D", "BoundingBox", "Point")


@dataclass(frozen=True, eq=False)
class Element:
    label: Label
    vertices: Array  # float64, [vertex, xyz]
    triangles: Array  # int32, [triangle, corner]
    finishes: list[IfcFinish]
    finish_of: Array  # int32, each triangle's index into `finishes`


@dataclass(frozen=True, eq=False)
class IfcContents:
    elements: list[Element]  # in the order of the file
    storeys: list[tuple[Label, Array]]  # each with its origin, from the lowest up
    unbuilt: list[Label]  # elements whose body could not be built, and spaces that have none
    warnings: list[str]
    in_feet: bool  # or inches
    north: float  # degrees anticlockwise from +Y


def read_ifc(path: Path) -> IfcContents:
    file, warnings = open_ifc(path)
    try:
        require_sound_links(file, path)
        return _building(file, path, warnings)
    except WRONG_KIND as error:
        raise InputError(f"{path}: this IFC file is damaged ({error}). Export it again.") from error


def require_sound_links(file: Any, path: Path) -> None:
    """IfcOpenShell follows these links unchecked: a wrong one, or a circle of them, ends the process."""
    for kind, attribute, expected in _LINKS:
        for record in file.by_type(kind):
            if (target := getattr(record, attribute)) is not None and not target.is_a(expected):
                raise InputError(
                    f"{path}: this IFC file is damaged: record #{record.id()} needs an {expected}, "
                    f"but refers to an {target.is_a()}. Export it again."
                )
    for placement in file.by_type("IfcLocalPlacement"):
        seen = set()
        while placement is not None:
            if placement.id() in seen:
                raise InputError(f"{path}: this IFC file is damaged: record #{placement.id()} is placed on itself.")
            seen.add(placement.id())
            placement = getattr(placement, "PlacementRelTo", None)


def _building(file: Any, path: Path, warnings: list[str]) -> IfcContents:
    names = storey_names(file)
    labels = {each.id(): label_of(each, names) for each in file.by_type("IfcProduct")}
    earlier = {each.id() for each in our_fixtures(file)}  # the next design takes their place
    wanted = [file.by_id(key) for key in sorted(labels.keys() - earlier) if labels[key].role in _IMPORTED]
    solid = [each for each in wanted if _body(each) is not None]
    elements: dict[int, Element] = {}
    total = 0
    for shape in _shapes(file, solid):
        if shape.id not in elements and (element := _element(file.by_id(shape.id), labels[shape.id], shape)):
            elements[shape.id] = element
            total += len(element.triangles)
            if total > MAX_TRIANGLES:
                raise InputError(
                    f"{path}: the model passes the limit of {MAX_TRIANGLES:,} triangles. "
                    "Export it without furniture and services, or a few storeys at a time."
                )
    expected = {each.id() for each in solid} | {key for key, label in labels.items() if label.role == "space"}
    unbuilt = [labels[key] for key in sorted(expected - set(elements))]
    storeys = [(labels[key], origin) for key, origin in storey_origins(file).items()]
    storeys.sort(key=lambda storey: storey[1][2])
    in_feet = bool(np.isclose(library().util.unit.calculate_unit_scale(file), [0.3048, 0.0254]).any())
    return IfcContents([elements[key] for key in sorted(elements)], storeys, unbuilt, warnings, in_feet, north_of(file))


def _body(product: Any) -> Any:
    for each in product.Representation.Representations or () if product.Representation else ():
        if each.RepresentationIdentifier in _BODIES and each.RepresentationType not in _NO_SOLIDS:
            return each
    return None


def _shapes(file: Any, products: list[Any]) -> Iterator[Any]:
    """The iterator uses every core, but passes over bodies in unusual contexts: those are built one by one."""
    geom = library().geom
    settings = geom.settings()
    for key, value in (("apply-default-materials", False), ("use-material-names", True), ("no-normals", True)):
        settings.set(key, value)
    waiting = {each.id(): each for each in products}
    if not waiting:
        return
    iterator = geom.iterator(settings, file, os.cpu_count() or 1, include=products)
    more = iterator.initialize()
    while more:
        shape = iterator.get()
        if shape.context in _BODIES and waiting.pop(shape.id, None) is not None:
            yield shape
        more = iterator.next()
    for product in waiting.values():
        try:
            yield geom.create_shape(settings, product, _body(product))
        except RuntimeError:
            continue


def _element(product: Any, label: Label, shape: Any) -> Element | None:
    geometry = shape.geometry
    local = np.frombuffer(geometry.verts_buffer, np.float64).reshape(-1, 3)
    triangles = np.frombuffer(geometry.faces_buffer, np.int32).reshape(-1, 3)
    matrix = np.array(shape.transformation.matrix).reshape(4, 4).T
    vertices = local @ matrix[:3, :3].T + matrix[:3, 3]
    if not len(triangles) or not np.isfinite(vertices).all():
        return None
    if label.role == "space":
        return Element(label, vertices, triangles, [], np.zeros(len(triangles), np.int32))
    return Element(label, vertices, triangles, *finishes_of(product, geometry, local[triangles]))


def storey_origins(file: Any) -> dict[int, Array]:
    """By placement, as the elements are. Some exporters place all storeys alike, and give only elevations."""
    util = library().util
    storeys = file.by_type("IfcBuildingStorey")
    origins = np.array([util.placement.get_local_placement(each.ObjectPlacement)[:3, 3] for each in storeys], float)
    if len(storeys) > 1 and np.ptp(origins[:, 2]) == 0:
        origins[:, 2] += [each.Elevation or 0.0 for each in storeys]
    origins *= util.unit.calculate_unit_scale(file)
    return {each.id(): origin for each, origin in zip(storeys, origins, strict=True)}
