"""What a file says of a space that has no body: its footprint and its height, or else where and how large it is."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ..arrays import Array
from .bodies import bodies, matrix_of, representations
from .files import WRONG_KIND, library

_HEIGHTS = ("FinishCeilingHeight", "NetHeight", "ClearHeight", "Height", "GrossHeight")  # among its quantities
_AREAS = ("NetFloorArea", "GrossFloorArea", "Area")
_MOST_CONTENTS = 20  # whose shapes are built to find their middle
_DIGITS = 5  # to which the ends of a footprint's lines meet


def raised_footprint(file: Any, space: Any) -> tuple[Array, Array] | None:
    """Vertices in the file's coordinates, and triangles. Where no height is given, they are the floor alone."""
    import shapely  # not before it is needed: enabling the add-on imports this file

    if not len(lines := _footprint(space)):
        return None
    try:
        plan = shapely.orient_polygons(shapely.build_area(shapely.node(shapely.multilinestrings(lines[..., :2]))))
        if plan.is_empty or not plan.is_valid:
            return None
        flat = shapely.get_coordinates(shapely.orient_polygons(shapely.constrained_delaunay_triangles(plan)))
    except shapely.errors.GEOSException:  # the space then takes the room that the walls give
        return None
    flat = flat.reshape(-1, 4, 2)[:, :3]
    level = float(lines[..., 2].min())
    box = _box(file, space)
    low, high = (level, level + (_quantity(file, space, _HEIGHTS, "LENGTHUNIT") or 0.0)) if box is None else box[:, 2]
    faces = [_at(flat[:, ::-1], low)]
    if high > low:
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(plan)))
        start, end = np.concatenate([np.stack([ring[:-1], ring[1:]]) for ring in rings], axis=1)
        sides = np.stack([_at(start, low), _at(end, low), _at(end, high), _at(start, high)], axis=1)
        faces += [_at(flat, high), sides[:, [0, 1, 2]], sides[:, [0, 2, 3]]]
    vertices, triangles = np.unique(np.concatenate(faces).reshape(-1, 3), axis=0, return_inverse=True)
    return _placed(space, vertices), triangles.reshape(-1, 3).astype(np.int32)


def whereabouts(file: Any, space: Any) -> Array:
    """[one point or none, xyz] in the file's coordinates: in the space, or at its edge."""
    with suppress(*WRONG_KIND):
        for point in _clues(file, space):
            return point[None]
    return np.zeros((0, 3))


def stated_area(file: Any, space: Any) -> float | None:
    return _quantity(file, space, _AREAS, "AREAUNIT")


def _clues(file: Any, space: Any) -> Iterator[Array]:
    """The surest first. A bounding box is no plan, as the room may be an L or stand askew in it."""
    if (box := _box(file, space)) is not None:
        yield _placed(space, box.mean(axis=0))
    if bounds := list(_boundaries(space)):
        yield _placed(space, np.mean([np.min(bounds, axis=(0, 1)), np.max(bounds, axis=(0, 1))], axis=0))
    contents = [element for link in space.ContainsElements for element in link.RelatedElements][:_MOST_CONTENTS]
    if middles := [body.placed.mean(axis=0) for _, body in bodies(file, contents)]:
        yield np.median(middles, axis=0)
    own = matrix_of(space.ObjectPlacement)[:3, 3]
    parent = matrix_of(getattr(space.ObjectPlacement, "PlacementRelTo", None))[:3, 3]
    if not np.allclose(own[:2], parent[:2], rtol=0, atol=1e-3):  # or else nobody has placed it
        yield own


def _boundaries(space: Any) -> Iterator[Array]:
    """The lower and the upper corner of each surface by which it meets a wall or a slab."""
    geom = library().geom
    for boundary in space.BoundedBy:
        with suppress(*WRONG_KIND):
            shape = geom.create_shape(geom.settings(), boundary.ConnectionGeometry.SurfaceOnRelatingElement)
            points = np.reshape(shape.verts, (-1, 3))
            yield np.stack([points.min(axis=0), points.max(axis=0)])


def _footprint(space: Any) -> Array:
    """[line, end, xyz] in its own coordinates."""
    ifcopenshell = library()
    settings = ifcopenshell.geom.settings()
    settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
    for representation in representations(space):
        if (representation.RepresentationIdentifier or "").lower() == "footprint":
            with suppress(*WRONG_KIND):
                shape = ifcopenshell.geom.create_shape(settings, representation)
                lines = np.reshape(shape.verts, (-1, 3)).round(_DIGITS)[np.reshape(shape.edges, (-1, 2))]
                if np.isfinite(lines).all():
                    return lines
    return np.zeros((0, 2, 3))


def _box(file: Any, space: Any) -> Array | None:
    """Its lower and its upper corner, in its own coordinates."""
    for box in (item for each in representations(space) for item in each.Items or () if item.is_a("IfcBoundingBox")):
        with suppress(*WRONG_KIND):
            low = np.array(box.Corner.Coordinates, float)
            return np.stack([low, low + np.array([box.XDim, box.YDim, box.ZDim], float)]) * _scale(file, "LENGTHUNIT")
    return None


def _quantity(file: Any, space: Any, names: tuple[str, ...], unit: str) -> float | None:
    with suppress(*WRONG_KIND):
        sets = library().util.element.get_psets(space, qtos_only=True).values()
        for value in (quantities.get(name) for name in names for quantities in sets):
            if type(value) in (int, float) and 0 < value < np.inf:
                return float(value * _scale(file, unit))
    return None


def _scale(file: Any, unit: str) -> float:
    """IfcOpenShell takes the prefix of a square millimetre only once."""
    scale = float(library().util.unit.calculate_unit_scale(file, unit))
    named = library().util.unit.get_project_unit(file, unit)
    prefix = library().util.unit.get_prefix_multiplier(getattr(named, "Prefix", None))
    return prefix**2 if unit == "AREAUNIT" and prefix != 1 else scale


def _placed(space: Any, points: Array) -> Array:
    matrix = matrix_of(space.ObjectPlacement)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def _at(points: Array, z: float) -> Array:
    return np.concatenate([points, np.full((*points.shape[:-1], 1), z)], axis=-1)
