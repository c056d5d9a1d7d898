"""Moving products in an IFC file, as the user has moved their objects."""

from typing import Any

import numpy as np

from ..arrays import Array
from .bodies import matrix_of
from .records import Records


def move_products(records: Records, motions: dict[Any, Array]) -> None:
    """Each by a rigid 4 x 4 matrix in the file's coordinates. Its openings go along, and nothing else does."""
    for product, motion in list(motions.items()):
        motions |= {link.RelatedOpeningElement: motion for link in getattr(product, "HasOpenings", ())}
    moved = {_own_placement(records, product): motion for product, motion in motions.items()}
    pinned = {child: np.eye(4) for placement in moved for child in _children(records.file, placement)}
    wanted = {placement: motion @ matrix_of(placement) for placement, motion in (pinned | moved).items()}
    parents = {one: wanted.get(one.PlacementRelTo, matrix_of(one.PlacementRelTo)) for one in wanted}
    for placement, matrix in wanted.items():
        placement.RelativePlacement = _axes(records, np.linalg.solve(parents[placement], matrix))


def _own_placement(records: Records, product: Any) -> Any:
    """A local placement that places no other product. One on a grid or an alignment is exchanged for it."""
    old = product.ObjectPlacement
    if old is None or not old.is_a("IfcLocalPlacement"):
        product.ObjectPlacement = records.new("IfcLocalPlacement", None, _axes(records, matrix_of(old)))
    elif len(old.PlacesObject) > 1:
        product.ObjectPlacement = records.new("IfcLocalPlacement", old.PlacementRelTo, old.RelativePlacement)
    return product.ObjectPlacement


def _children(file: Any, placement: Any) -> list[Any]:
    return [each for each in file.get_inverse(placement) if each.is_a("IfcLocalPlacement")]


def _axes(records: Records, matrix: Array) -> Any:
    return records.axes(matrix[:3, 3], matrix[:3, 2], matrix[:3, 0])
