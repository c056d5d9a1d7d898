"""An IFC file as plain arrays: triangles in metres and in the file's own coordinates, with openings cut."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..geometry.model import MAX_COORDINATE_M, MAX_TRIANGLES
from .bodies import Body, bodies, body_representation, matrix_of
from .files import WRONG_KIND, library, open_ifc
from .finishes import IfcFinish, finishes_of, style_of
from .labels import Label, label_of, storey_names
from .north import north_of, north_warnings
from .spaces import raised_footprint, stated_area, whereabouts

_IMPORTED = ("surface", "terrain", "space", "fixture")
_LINKS = (
    ("IfcRelAggregates", "RelatingObject", "IfcObjectDefinition"),
    ("IfcRelContainedInSpatialStructure", "RelatingStructure", "IfcProduct"),
    ("IfcRelVoidsElement", "RelatingBuildingElement", "IfcProduct"),
    ("IfcLocalPlacement", "PlacementRelTo", "IfcObjectPlacement"),
)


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
    unbuilt: list[Label]  # elements whose body could not be built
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
    wanted = [file.by_id(key) for key in sorted(labels) if labels[key].role in _IMPORTED]
    elements: dict[int, Element] = {}
    total = 0
    for key, body in bodies(file, wanted):
        elements[key] = element_of(file, file.by_id(key), labels[key], body)
        total += len(body.triangles)
        if total > MAX_TRIANGLES:
            raise InputError(
                f"{path}: the model passes the limit of {MAX_TRIANGLES:,} triangles. "
                "Export it without furniture and services, or a few storeys at a time."
            )
    left = [each for each in wanted if each.id() not in elements]
    elements |= {each.id(): bodiless_space(file, each, labels[each.id()]) for each in left if each.is_a("IfcSpace")}
    placed = (each for each in left if labels[each.id()].role == "fixture" and each.ObjectPlacement)
    elements |= {each.id(): _point(each, labels[each.id()]) for each in placed}
    unbuilt = [labels[each.id()] for each in left if each.id() not in elements and body_representation(each)]
    storeys = [(labels[key], origin) for key, origin in storey_origins(file).items()]
    storeys.sort(key=lambda storey: storey[1][2])
    for label, points in (*((one.label, one.vertices) for one in elements.values()), *storeys):
        require_within_reach(points, f'{path}: "{label.title}"')
    in_feet = bool(np.isclose(library().util.unit.calculate_unit_scale(file), [0.3048, 0.0254]).any())
    in_order = [elements[key] for key in sorted(elements)]
    return IfcContents(in_order, storeys, unbuilt, warnings + north_warnings(file), in_feet, north_of(file))


def element_of(file: Any, product: Any, label: Label, body: Body) -> Element:
    if label.role == "space":
        return Element(label, body.placed, body.triangles, [], np.zeros(len(body.triangles), np.int32))
    numbers, slot_of = np.unique(body.style_of, return_inverse=True)
    styled = [style.finish if (style := style_of(file, number)) else None for number in numbers.tolist()]
    finishes = finishes_of(product, styled, slot_of, body.vertices, body.triangles)
    return Element(label, body.placed, body.triangles, *finishes)


def bodiless_space(file: Any, space: Any, label: Label) -> Element:
    """Raised from its footprint. With none it has no triangles, and one vertex if the file says where it is."""
    if raised := raised_footprint(file, space):
        return Element(label, *raised, [], np.zeros(len(raised[1]), np.int32))
    area, nothing = stated_area(file, space), np.zeros(0, np.int32)
    label = replace(label, area=f"{area:.3f}" if area else "")
    return Element(label, whereabouts(file, space), nothing.reshape(0, 3), [], nothing)


def _point(product: Any, label: Label) -> Element:
    """Many electrical models give a fixture a place, and no body."""
    nothing = np.zeros(0, np.int32)
    return Element(label, matrix_of(product.ObjectPlacement)[None, :3, 3], nothing.reshape(0, 3), [], nothing)


def require_within_reach(points: Array, what: str) -> None:
    if (farthest := np.abs(points).max(initial=0)) > MAX_COORDINATE_M:
        raise InputError(
            f"{what} lies {farthest / 1000:,.0f} km from the origin, and the limit is "
            f"{MAX_COORDINATE_M / 1000:,.0f} km. Check the model's unit of length and its placement."
        )


def storey_origins(file: Any) -> dict[int, Array]:
    """By placement, as the elements are. Some exporters place all storeys alike, and give only elevations."""
    util = library().util
    storeys = file.by_type("IfcBuildingStorey")
    origins = np.array([util.placement.get_local_placement(each.ObjectPlacement)[:3, 3] for each in storeys], float)
    if len(storeys) > 1 and np.ptp(origins[:, 2]) == 0:
        origins[:, 2] += [each.Elevation or 0.0 for each in storeys]
    origins *= util.unit.calculate_unit_scale(file)
    return {each.id(): origin for each, origin in zip(storeys, origins, strict=True)}
