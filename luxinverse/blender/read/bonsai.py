"""Bonsai's objects as our own import would have made them, with all that the user has done to them since.

An object's place and mesh are the scene's. The IFC file gives what Bonsai leaves out: the openings of an element that
has many, the body of one that is shown as a plan or a box, and which faces are glass.
"""

import hashlib
from collections import OrderedDict
from dataclasses import replace
from typing import Any

import numpy as np
from mathutils.bvhtree import BVHTree

from ...arrays import Array
from ...ifc.bodies import Body, body_of, body_representation, is_body, matrix_of
from ...ifc.files import WRONG_KIND, library
from ...ifc.finishes import IfcFinish, finishes_of
from .ifc_links import Labels
from .ifc_source import bonsai_value, to_file_coordinates
from .meshes import Shape

_VOID_LIMIT = 30  # Bonsai's default: it cuts no openings in an element that has more
_SAME_AREA, _SAME_PLACE_M = 0.01, 0.005  # between two tessellations of one solid
_MOST_REMEMBERED = 4096

_bodies: OrderedDict[bytes, Body | None] = OrderedDict()


def resting_matrix(obj: Any, product: Any, scene: Any) -> Array:
    """Where Bonsai puts an object that the user has not moved."""
    matrix = matrix_of(getattr(product, "ObjectPlacement", None))
    if obj.data is None and not matrix[:3, 3].any():  # Bonsai takes such a placement to mean nothing
        return matrix
    if obj.data and obj.data.get("has_cartesian_point_offset"):  # distant vertices, which it has moved to the origin
        matrix[:, 3] = matrix @ [*map(float, obj.data["cartesian_point_offset"].split(",")), 1.0]
    return np.linalg.solve(to_file_coordinates(scene), matrix)


def from_file(obj: Any, product: Any, scene: Any) -> Array:
    """A 4 x 4 matrix from the file's coordinates to the object's own."""
    return np.linalg.inv(to_file_coordinates(scene) @ resting_matrix(obj, product, scene))


def shows_body(obj: Any, file: Any) -> bool:
    """And not a plan, a bounding box or nothing. A mesh that is linked to no representation is the user's own."""
    if obj.is_instancer:
        return True
    if obj.data is None or (obj.type == "MESH" and not (obj.data.polygons or obj.modifiers or obj.mode == "EDIT")):
        return False
    try:
        shown = file.by_id(bonsai_value(obj.data, "BIMMeshProperties", "ifc_definition_id"))
        return is_body(shown)
    except WRONG_KIND:
        return True


def built(labels: Labels, product: Any, *, with_openings: bool = True) -> Body | None:
    """`body_of`, which is kept for as long as the records that it is built from stay as they are."""
    if body_representation(product) is None:
        return None
    file = labels.file
    records = [each for part in (product, *_openings(product)) for root in _roots(part) for each in file.traverse(root)]
    records += [style for each in records if each.is_a("IfcRepresentationItem") for style in each.StyledByItem]
    text = ascii([with_openings, library().util.unit.calculate_unit_scale(file), records])
    if (key := hashlib.sha256(text.encode()).digest()) not in _bodies:
        _bodies[key] = body_of(product, with_openings=with_openings) or body_of(
            labels.mended_file.by_id(product.id()), with_openings=with_openings
        )
        if len(_bodies) > _MOST_REMEMBERED:
            _bodies.popitem(last=False)
    return _bodies[key]


def may_be_uncut(product: Any, scene: Any) -> bool:
    limit = bonsai_value(scene, "BIMProjectProperties", "void_limit")
    return len(_openings(product)) > min(_VOID_LIMIT, _VOID_LIMIT if limit is None else limit)


def with_openings(shape: Shape, labels: Labels, product: Any, to_own: Array) -> Shape | None:
    """The shape with its openings cut. None if the user has edited it, so that it is not the uncut solid."""
    cut, whole = built(labels, product), built(labels, product, with_openings=False)
    if cut is None or whole is None or _is_same(shape, _placed(cut, to_own), cut.triangles):
        return shape
    if not _is_same(shape, _placed(whole, to_own), whole.triangles):
        return None
    vertices = _placed(cut, to_own)
    corners = vertices[cut.triangles]
    tree = BVHTree.FromPolygons(shape.vertices.tolist(), shape.triangles.tolist())
    nearest = [tree.find_nearest(middle) for middle in corners.mean(axis=1).tolist()]
    source, on_it = np.array([each[2] for each in nearest]), np.array([each[3] <= _SAME_PLACE_M for each in nearest])
    groups = {name: flags[source] & on_it for name, flags in shape.groups.items()}
    faces = np.arange(len(corners), dtype=np.int32)
    return Shape(vertices, cut.triangles, faces, shape.slot_of[source], shape.materials, groups)


def shape_of(body: Body, to_own: Array, materials: dict[int, int]) -> Shape:
    """`materials` has the session_uid of each style's material, by the style's number."""
    styles, slot_of = np.unique(body.style_of, return_inverse=True)
    faces = np.arange(len(body.triangles), dtype=np.int32)
    return Shape(_placed(body, to_own), body.triangles, faces, slot_of, [materials.get(each) for each in styles])


def with_finishes(shape: Shape, product: Any, styled: list[IfcFinish | None], is_users: list[bool]) -> Shape:
    """With glass, and with a finish for faces that have no style. The lists have an entry for each slot."""
    finishes, finish_of = finishes_of(product, styled, shape.slot_of, shape.vertices.astype(float), shape.triangles)
    stays = np.array([[own or old == new for new in finishes] for old, own in zip(styled, is_users, strict=True)])
    slot_of = np.where(stays[shape.slot_of, finish_of], shape.slot_of, len(styled) + finish_of)
    return replace(shape, slot_of=slot_of, materials=[*shape.materials, *finishes])


def _openings(product: Any) -> list[Any]:
    return [link.RelatedOpeningElement for link in getattr(product, "HasOpenings", ()) if link.RelatedOpeningElement]


def _roots(product: Any) -> list[Any]:
    return [each for each in (product.Representation, product.ObjectPlacement) if each is not None]


def _placed(body: Body, matrix: Array) -> Array:
    return body.placed @ matrix[:3, :3].T + matrix[:3, 3]


def _is_same(shape: Shape, vertices: Array, triangles: Array) -> bool:
    (area, box), (other_area, other_box) = _measures(shape.vertices[shape.triangles]), _measures(vertices[triangles])
    return abs(area - other_area) <= _SAME_AREA * area and bool(np.abs(box - other_box).max() <= _SAME_PLACE_M)


def _measures(corners: Array) -> tuple[float, Array]:
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    return float(areas.sum()), np.stack([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])
