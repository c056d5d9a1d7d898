"""A storey's emergency lighting, on layers of its own in the CAD plan."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from ...arrays import Array, Vector, unit
from ...design.emergency import A_PROPOSAL, CONTOURS_LX, Contour
from ..drawing import escape_symbols as symbols
from ..emergency_parts import EmergencyParts, SignEntry, emergency_lumens
from ..entries import Entry, by_type
from .dxf import Attribute, Drawing, Layer

_LUMINAIRES, _SIGNS = Layer("EMERGENCY_LUMINAIRES", 6, 25), Layer("EMERGENCY_SIGNS", 3, 25)
_ROUTES, _EXITS = Layer("ESCAPE_ROUTES", 3, 35), Layer("ESCAPE_EXITS", 3, 50)
_TAGS, EMERGENCY_DIMENSIONS = Layer("EMERGENCY_TAGS", 6, 18), Layer("EMERGENCY_DIMENSIONS", 6, 13)
_CONTOURS = {lux: Layer(f"EMERGENCY_{lux:g}_LX".replace(".", "_"), 30, 13, dashed=lux < 1) for lux in CONTOURS_LX}
EMERGENCY_LAYERS = (_LUMINAIRES, _SIGNS, _ROUTES, _EXITS, _TAGS, EMERGENCY_DIMENSIONS, *_CONTOURS.values())

_DEDICATED, _COMBINED, _EXIT, _ARROW = "EMERGENCY_DEDICATED", "EMERGENCY_COMBINED", "FINAL_EXIT", "ROUTE_ARROW"
_SYMBOL_M, _TEXT_M, _ARROWS_APART_M = 0.15, 0.125, 3.0
_COMBINED_M = 0.085  # so that it stays under the mark of a downlight
_ORIGIN = (0.0, 0.0)
_ARROWS = {"ahead": (-1, 0), "right": (0, 1), "left": (0, -1)}  # on a sign that faces along X
_OF_A_LUMINAIRE = ("TYPE", "PRODUCT", "MAKER", "ROOM", "Z", "EMERGENCY_LUMENS")
_OF_A_SIGN = ("TYPE", "PRODUCT", "ROOM", "Z", "ARROW", "VIEWING_DISTANCE")
_LEGEND_ROW_M = 0.5
_CONTOUR_DETAIL_M, _SHORTEST_LABELLED_M = 0.01, 2.0


def draw_emergency(drawing: Drawing, parts: EmergencyParts) -> None:
    _define(drawing)
    for contour in parts.contours:
        _draw_contour(drawing, contour)
    for route in parts.routes:
        line = np.array(route.points)[:, :2]
        drawing.polygon(line, _ROUTES.name, closed=False)
        for at, way in symbols.arrows_along(line, _ARROWS_APART_M):
            drawing.insert(_ARROW, at, _degrees(way), _ROUTES.name, [])
    for door in parts.exits:
        at, way = np.array(door.position[:2]), unit(door.outward[:2])
        drawing.insert(_EXIT, at + 1.2 * way, _degrees(way), _EXITS.name, [])
        drawing.text("EXIT", at + 1.9 * way, 1.5 * _TEXT_M, _EXITS.name)
    for block, members in (_DEDICATED, parts.dedicated), (_COMBINED, parts.combined):
        for entry in members:
            _insert_luminaire(drawing, block, entry)
    for sign in parts.signs:
        _insert_sign(drawing, sign)


def _draw_contour(drawing: Drawing, contour: Contour) -> None:
    layer = _CONTOURS[contour.lux].name
    joined = shapely.line_merge(shapely.multilinestrings(contour.segments[..., :2].astype(float).round(4)))
    for line in shapely.get_parts(shapely.simplify(joined, _CONTOUR_DETAIL_M)):
        drawing.polygon(shapely.get_coordinates(line)[: -1 if line.is_closed else None], layer, closed=line.is_closed)
        if line.length > _SHORTEST_LABELLED_M:
            middle = shapely.get_coordinates(line.interpolate(0.5, normalized=True))[0]
            drawing.text(f"{contour.lux:g} lx", middle, 0.8 * _TEXT_M, layer)


def draw_emergency_legend(
    drawing: Drawing, parts: EmergencyParts, standard: str, top: tuple[float, float], layer: str
) -> float:
    """Downwards from the middle of its top, which is along the sheet's axes. Returns its height."""
    rows = [("", f"Emergency lighting to {standard}"), *_keys(parts)]
    rows += [("", f"{sentence.rstrip('.')}.") for sentence in A_PROPOSAL.split(". ")]
    left = top[0] - 0.35 * _TEXT_M * max(len(words) for _, words in rows)
    for row, (block, words) in enumerate(rows):
        y = top[1] - _LEGEND_ROW_M * row
        drawing.text(words, (left, y) @ drawing.axes, _TEXT_M * (1 if row else 1.5), layer, centred=False)
        if block:
            drawing.insert(block, (left - 0.6, y) @ drawing.axes, _degrees(drawing.axes[0]), layer, [])
    return _LEGEND_ROW_M * len(rows)


def _keys(parts: EmergencyParts) -> Iterator[tuple[str, str]]:
    for block, use, listed in (_DEDICATED, "emergency only", parts.dedicated), (_COMBINED, "combined", parts.combined):
        for members in by_type(listed):
            flux = f"{min(map(emergency_lumens, members)):.0f} lm in an emergency"
            yield block, f"{members[0].type}: {len(members)} × {members[0].placed.product.name}, {use}, {flux}"
    for signs in parts.sign_types:
        sign = signs[0].placed
        words = f"{signs[0].type}: {len(signs)} × {sign.name}, seen from up to {sign.viewing_distance_m:g} m"
        yield _sign_block(sign.arrow), words
    yield from [(_ARROW, "Escape route")] * bool(parts.routes) + [(_EXIT, "Final exit")] * bool(parts.exits)
    if parts.contours:
        yield "", "The contours are of direct light on the floor: 1 lx in full, and 0.5 lx dashed"


def _sign_block(arrow: str) -> str:
    return f"EXIT_SIGN_{arrow.upper()}"


def _define(drawing: Drawing) -> None:
    for block, radius in (_DEDICATED, _SYMBOL_M), (_COMBINED, _COMBINED_M):
        drawing.add_block(block, _attributes(dict.fromkeys(_OF_A_LUMINAIRE, ""), "", _ORIGIN))
        drawing.circle(_ORIGIN, radius, block=block)
        for size in radius, -radius:
            drawing.fill(symbols.placed(symbols.QUARTER, _ORIGIN, size), block)
    drawing.polygon(1.3 * _COMBINED_M * symbols.BOX, block=_COMBINED)
    for arrow, way in _ARROWS.items():
        drawing.add_block(block := _sign_block(arrow), _attributes(dict.fromkeys(_OF_A_SIGN, ""), "", _ORIGIN))
        drawing.polygon(_SYMBOL_M * symbols.SIGN, block=block)
        drawing.fill(symbols.placed(symbols.ARROW, _ORIGIN, 0.85 * _SYMBOL_M, way), block)
    drawing.add_block(_EXIT, [])
    drawing.polygon(2 * _SYMBOL_M * symbols.ARROW, block=_EXIT)
    drawing.add_block(_ARROW, [])
    drawing.fill(0.8 * _SYMBOL_M * symbols.ARROWHEAD, _ARROW)


def _insert_luminaire(drawing: Drawing, block: str, entry: Entry) -> None:
    """A combined one has its mark already."""
    placed, product, (x, y, z) = entry.placed, entry.placed.product, entry.placed.position
    said = entry.type, product.name, product.maker, placed.room, f"{z:.3f}", f"{emergency_lumens(entry):.0f}"
    way = unit(placed.aim[:2]) if math.hypot(*placed.aim[:2]) > 0.1 else drawing.axes[1]
    spot = (np.array([x, y]) + (drawing.axes @ way * [0.45, 0.3]) @ drawing.axes).tolist()
    attributes = _attributes(dict(zip(_OF_A_LUMINAIRE, said, strict=True)), entry.mark, spot, block == _DEDICATED)
    drawing.insert(block, (x, y), _degrees(placed.c0), _LUMINAIRES.name, attributes)


def _insert_sign(drawing: Drawing, entry: SignEntry) -> None:
    sign = entry.placed
    said = entry.type, sign.name, sign.room, f"{sign.position[2]:.3f}", sign.arrow, f"{sign.viewing_distance_m:g}"
    spot = np.add(sign.position, 0.5 * np.array(entry.along) + 0.3 * np.array(sign.facing))[:2].tolist()
    attributes = _attributes(dict(zip(_OF_A_SIGN, said, strict=True)), entry.mark, spot)
    drawing.insert(_sign_block(sign.arrow), sign.position[:2], _degrees(sign.facing), _SIGNS.name, attributes)


def _attributes(
    hidden: dict[str, str], mark: str, at: list[float] | tuple[float, float], shown: bool = True
) -> list[Attribute]:
    tag = Attribute("TAG", mark, at, _TEXT_M, _TAGS.name if shown else None)
    return [tag, *(Attribute(name, text, at, _TEXT_M) for name, text in hidden.items())]


def _degrees(way: Array | Vector) -> float:
    return math.degrees(math.atan2(way[1], way[0])) % 360
