"""A product's triangles as IfcOpenShell builds them: in metres, with its openings cut."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from .files import library

_BODIES = ("body", "facetation", "body-fallback", "")  # identifiers of representations
_NO_SOLIDS = ("Curve2D", "Curve3D", "GeometricCurveSet", "Annotation2D", "BoundingBox", "Point")


@dataclass(frozen=True, eq=False)
class Body:
    vertices: Array  # float64, [vertex, xyz], in the product's own coordinates
    triangles: Array  # int32, [triangle, corner]
    style_of: Array  # the number of each triangle's record of a style; 0 or that of a material where it has none
    matrix: Array  # 4 x 4, to the file's coordinates

    @property
    def placed(self) -> Array:
        return self.vertices @ self.matrix[:3, :3].T + self.matrix[:3, 3]


def representations(product: Any) -> tuple[Any, ...]:
    return tuple(product.Representation.Representations or ()) if getattr(product, "Representation", None) else ()


def is_body(representation: Any) -> bool:
    identifier = (representation.RepresentationIdentifier or "").lower()
    return identifier in _BODIES and representation.RepresentationType not in _NO_SOLIDS


def body_representation(product: Any) -> Any:
    return next(filter(is_body, representations(product)), None)


def bodies(file: Any, products: list[Any]) -> Iterator[tuple[int, Body]]:
    """By number. The iterator uses every core, but passes over bodies in unusual contexts: those are built singly."""
    waiting = {each.id(): each for each in products if body_representation(each) is not None}
    if not waiting:
        return
    iterator = library().geom.iterator(_settings(), file, os.cpu_count() or 1, include=list(waiting.values()))
    more = iterator.initialize()
    while more:
        shape = iterator.get()
        if (shape.context or "").lower() in _BODIES and shape.id in waiting and (body := _body(shape)):
            del waiting[shape.id]
            yield shape.id, body
        more = iterator.next()
    for number, product in waiting.items():
        if body := body_of(product):
            yield number, body


def body_of(product: Any, *, with_openings: bool = True) -> Body | None:
    """None if it has none, or if that cannot be built."""
    if (representation := body_representation(product)) is None:
        return None
    settings = _settings()
    settings.set("disable-opening-subtractions", not with_openings)
    try:
        return _body(library().geom.create_shape(settings, product, representation))
    except RuntimeError:
        return None


def matrix_of(placement: Any) -> Array:
    """In metres, and by the same code that places the model's shapes."""
    if placement is None:
        return np.eye(4)
    geom = library().geom
    return np.array(geom.create_shape(geom.settings(), placement).matrix).reshape(4, 4).T


def _settings() -> Any:
    settings = library().geom.settings()
    for key, value in (("apply-default-materials", False), ("no-normals", True)):
        settings.set(key, value)
    return settings


def _body(shape: Any) -> Body | None:
    geometry = shape.geometry
    vertices = np.frombuffer(geometry.verts_buffer, np.float64).reshape(-1, 3)
    triangles = np.frombuffer(geometry.faces_buffer, np.int32).reshape(-1, 3)
    matrix = np.array(shape.transformation.matrix).reshape(4, 4).T
    if not len(triangles) or not (np.isfinite(vertices).all() and np.isfinite(matrix).all()):
        return None
    styles = np.array([*(style.instance_id() for style in geometry.materials), 0])  # which the index -1 picks
    return Body(vertices, triangles, styles[np.array(geometry.material_ids, int)], matrix)
