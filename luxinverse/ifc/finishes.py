"""The colour of each triangle of an element, and its glass where the file does not say."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Vector
from .files import library
from .labels import ancestry, text_of

_GLASS = re.compile(r"glas|glaz|verre\b|vitr|vidrio|cristal|vetro|стекл|остекл", re.IGNORECASE)
_OPAQUE = re.compile(
    r"fib(er|re)|faser|wool|wolle|laine|lana\b|foam|schaum|вата|волокн|mirror|spiegel|miroir|espejo|frame|rahmen"
    r"|solid|opa[qkc]|spandrel|metal|alumin|steel|stahl|wood|holz|timber|tile|brick|cerami",
    re.IGNORECASE,
)
_THICKEST_PANE = 0.08  # triple glazing, modelled as one solid
_NARROWEST_PANE = 0.14  # wider than the boards of a frame
_PANE_FILL = 0.7  # the share of its outline that a pane fills, and a frame does not


@dataclass(frozen=True)
class IfcFinish:
    name: str
    colour: Vector | None = None  # None where the file gives none
    transparency: float = 0.0
    glass: bool = False  # taken for clear glass, although the file gives no transparency


GLASS = IfcFinish("Glass (assumed)", glass=True)


def finishes_of(product: Any, geometry: Any, corners: Array) -> tuple[list[IfcFinish], Array]:
    """The finishes, and each triangle's index into them. `corners` is [triangle, corner, xyz] in metres."""
    materials = [text_of(each, "Name") for each in library().util.element.get_materials(product)]
    bare = IfcFinish(materials[0] if len(materials) == 1 and materials[0] else f"{product.is_a()} (no style)")
    if materials and all(map(_names_glass, materials)) and not product.is_a("IfcWindow"):
        bare = GLASS
    finishes = [*(_styled(style) for style in geometry.materials), bare, GLASS]
    finish_of = np.array(geometry.material_ids, np.int32)
    finish_of[finish_of < 0] = len(finishes) - 2
    lets_light_in = any(finishes[each].glass or finishes[each].transparency for each in np.unique(finish_of))
    if not lets_light_in and _is_glazing(product, materials):
        finish_of[_panes(corners, np.array(geometry.item_ids))] = len(finishes) - 1
    used, finish_of = np.unique(finish_of, return_inverse=True)
    return [finishes[each] for each in used], finish_of.astype(np.int32)


def _styled(style: Any) -> IfcFinish:
    name = " ".join(style.name.split()) or "Style"
    transparency = min(max(style.transparency, 0.0), 1.0) if math.isfinite(style.transparency) else 0.0
    if not transparency and _names_glass(name):
        return IfcFinish(name, glass=True)
    colour = (style.diffuse.r(), style.diffuse.g(), style.diffuse.b())
    return IfcFinish(name, colour if all(map(math.isfinite, colour)) else None, transparency)


def _names_glass(name: str) -> bool:
    return bool(_GLASS.search(name)) and not _OPAQUE.search(name)


def _is_glazing(product: Any, materials: list[str]) -> bool:
    if product.is_a("IfcWindow") or product.is_a("IfcCurtainWall"):
        return True
    if not product.is_a("IfcPlate"):
        return False
    names = [text_of(product, "Name"), *materials]
    if any(map(_names_glass, names)):
        return True
    in_curtain_wall = any(each.is_a("IfcCurtainWall") for each in ancestry(product))
    is_panel = in_curtain_wall or text_of(product, "PredefinedType") == "CURTAIN_PANEL"
    return is_panel and not any(map(_OPAQUE.search, names))


def _panes(corners: Array, item_of: Array) -> Array:
    """A flag for each triangle: the solids that are shaped like a pane, or all if none is."""
    flags = np.zeros(len(corners), bool)
    for item in np.unique(item_of) if len(item_of) == len(corners) else ():
        flags[item_of == item] = _is_pane(corners[item_of == item])
    return flags if flags.any() else ~flags


def _is_pane(corners: Array) -> bool:
    import shapely  # not before it is needed: enabling the add-on imports this file

    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    largest = areas[np.linalg.norm(areas, axis=1).argmax()]
    if not largest.any():
        return False
    axes = np.linalg.svd(largest[None])[2]  # the normal, then two directions in the plane
    points = corners.reshape(-1, 3) @ axes.T
    outline = shapely.multipoints(points[:, 1:]).convex_hull
    facing = areas @ axes[0]
    covered = max(facing[facing > 0].sum(), -facing[facing < 0].sum())
    sides = np.linalg.norm(np.diff(shapely.get_coordinates(outline.minimum_rotated_rectangle), axis=0), axis=1)
    is_sheet = np.ptp(points[:, 0]) <= _THICKEST_PANE and sides.min() >= _NARROWEST_PANE
    return bool(is_sheet and covered >= _PANE_FILL * outline.area)
