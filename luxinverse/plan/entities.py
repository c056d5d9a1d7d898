"""The shape of one DXF entity, seen from above, in the coordinates of the block or sheet that holds it."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import Array
from .linework import Text

Points = Sequence[Sequence[float]]

# The unit is not known yet, so curves are divided by angle. A chord of 7.5° lies 0.2 % of the radius inside its arc.
_CHORD = math.radians(7.5)
_PER_CURVE = 8  # chords in each span of a spline
_LETTER_WIDTH = 0.8  # of its height, with the space after it
_LONGEST_TEXT = 400
_CODES = re.compile(r"%%[uok]", re.IGNORECASE)  # underline, overline and strike-through
_ESCAPE = re.compile(r"\\U\+([0-9A-Fa-f]{4})")


def strokes_of(entity: Any, kind: str) -> tuple[list[Points], bool]:
    """Its lines, and whether they are the edges of something filled. Dimensions, leaders and points have none."""
    dxf = entity.dxf
    if kind == "LINE":
        start, end = dxf.start, dxf.end
        return [((start.x, start.y), (end.x, end.y))], False
    if kind == "LWPOLYLINE":
        rows = np.asarray(entity.lwpoints.values).reshape(-1, 5).tolist()
        width = dxf.get("const_width") or (min(rows[0][2:4]) if rows else 0)
        return _polyline(entity, [(x, y, bulge) for x, y, _, _, bulge in rows], entity.closed, width)
    if kind == "POLYLINE":
        return _old_polyline(entity)
    if kind in ("ARC", "CIRCLE"):
        first, sweep = (dxf.start_angle, (dxf.end_angle - dxf.start_angle) % 360 or 360) if kind == "ARC" else (0, 360)
        points = _arc(dxf.center.x, dxf.center.y, abs(dxf.radius), math.radians(first), math.radians(sweep))
        return [_in_world(entity, [*points[:-1], points[0]] if sweep == 360 else points)], False
    if kind == "ELLIPSE":
        sweep = (dxf.end_param - dxf.start_param) % math.tau or math.tau
        return [_flat(entity.vertices(dxf.start_param + np.linspace(0, sweep, _chords(sweep) + 1)))], False
    if kind == "SPLINE":
        curve = entity.construction_tool()
        return [_flat(curve.approximate(min(_PER_CURVE * max(curve.count - curve.degree, 2), 200)))], False
    if kind in ("HATCH", "MPOLYGON"):
        return [_loop(entity, boundary) for boundary in entity.paths], True
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return [_flat(entity.wcs_vertices(close=True))], kind != "3DFACE"
    if kind == "MLINE":
        parts = (part for part in entity.virtual_entities() if part.dxftype() != "HATCH")
        return [stroke for part in parts for stroke in strokes_of(part, part.dxftype())[0]], False
    return [], False


def text_of(entity: Any, kind: str) -> Text | None:
    """Of a TEXT, an MTEXT or an attribute, without its formatting codes."""
    dxf = entity.dxf
    if kind == "MTEXT":
        from ezdxf.tools.text import fast_plain_mtext

        content, height = str(fast_plain_mtext(_unescaped(entity.text[: 10 * _LONGEST_TEXT]))), dxf.char_height
    else:
        from ezdxf.tools.text import plain_text

        content, height = plain_text(_CODES.sub("", _unescaped(dxf.text))), dxf.height
    printable = ("".join(c if c.isprintable() else " " for c in line) for line in _CODES.sub("", content).split("\n"))
    lines = tuple(line for each in printable if (line := " ".join(each.split())))
    if not lines or len(content) > _LONGEST_TEXT:
        return None
    size = np.array([_LETTER_WIDTH * max(map(len, lines)), 1.6 * len(lines) - 0.6]) * height
    if kind == "MTEXT":
        row, column = divmod(dxf.attachment_point - 1, 3)
        anchor, turn = dxf.insert, math.radians(entity.get_rotation())
        to_middle = size / 2 * [1 - column, row - 1]
    else:
        is_set_out = (dxf.halign in (1, 2, 4) or dxf.valign) and dxf.hasattr("align_point")
        anchor, turn = dxf.align_point if is_set_out else dxf.insert, math.radians(dxf.rotation)
        to_middle = size / 2 * [{1: 0, 2: -1, 4: 0}.get(dxf.halign, 1), {2: 0, 3: -1}.get(dxf.valign, dxf.halign != 4)]
    middle = complex(anchor.x, anchor.y) + complex(*to_middle) * complex(math.cos(turn), math.sin(turn))
    at = [(middle.real, middle.imag)]
    return Text(lines, np.array((at if kind == "MTEXT" else _in_world(entity, at))[0]), height, dxf.layer)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def _old_polyline(entity: Any) -> tuple[list[Points], bool]:
    if entity.is_2d_polyline:
        drawn = (each.dxf for each in entity.vertices if not each.dxf.flags & 16)  # 16 is a spline's frame
        rows = [(each.location.x, each.location.y, each.bulge) for each in drawn]
        return _polyline(entity, rows, entity.is_closed, entity.dxf.default_start_width)
    if entity.is_3d_polyline:
        points = _flat(entity.points())
        return [[*points, *points[: entity.is_closed]]], False
    return [], False


def _polyline(entity: Any, rows: Points, closed: bool, width: float) -> tuple[list[Points], bool]:
    points = _in_world(entity, _bulged(rows, closed))
    if width <= 0 or len(points) < 2 or not np.isfinite(points).all():
        return [points], False
    import shapely

    band = shapely.LineString(points).buffer(width / 2, cap_style="flat", join_style="mitre")
    return [ring.coords[:] for ring in shapely.get_rings(shapely.get_parts(band))], True


def _loop(hatch: Any, boundary: Any) -> Points:
    if hasattr(boundary, "vertices"):
        return _in_world(hatch, _bulged(boundary.vertices, True))
    if all(edge.EDGE_TYPE == "LineEdge" for edge in boundary.edges):
        ends = [(point.x, point.y) for edge in boundary.edges for point in (edge.start, edge.end)]
        if ends[1:-1:2] == ends[2::2]:
            return _in_world(hatch, [*ends[::2], *ends[:1]])
    from ezdxf.path import from_hatch_boundary_path

    points = _flat(from_hatch_boundary_path(boundary).flattening(math.inf, _PER_CURVE))
    return _in_world(hatch, [*points, *points[:1]])


def _bulged(rows: Points, closed: bool) -> Points:
    """Each row is x, y and the tangent of a quarter of the arc that leads to the next."""
    rows = [*rows, *rows[: bool(closed)]]
    points: list[Sequence[float]] = []
    for (x, y, bulge), (next_x, next_y, _) in pairwise(rows):
        if abs(bulge) < 1e-6:
            points.append((x, y))
            continue
        aside = (1 / bulge - bulge) / 4
        cx, cy = (x + next_x) / 2 - (next_y - y) * aside, (y + next_y) / 2 + (next_x - x) * aside
        arc = _arc(cx, cy, math.hypot(x - cx, y - cy), math.atan2(y - cy, x - cx), 4 * math.atan(bulge))
        points += [(x, y), *arc[1:-1]]
    return points + [(row[0], row[1]) for row in rows[-1:]]


def _arc(x: float, y: float, radius: float, first: float, sweep: float) -> Points:
    count = _chords(sweep)
    turns = (first + sweep * i / count for i in range(count + 1))
    return [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]


def _chords(sweep: float) -> int:
    return max(math.ceil(abs(sweep) / _CHORD - 1e-6), 2)


def _in_world(entity: Any, points: Points) -> Points:
    """A flat entity has axes of its own, which mirroring turns over."""
    normal = entity.dxf.get("extrusion")
    if normal is None or (normal.z > 0 and not (normal.x or normal.y)) or normal.is_null or not points:
        return points
    axes = entity.ocs()
    turned: Array = np.array(points)[:, :2] @ np.array([axes.ux.xyz[:2], axes.uy.xyz[:2]])
    return list(turned.tolist())


def _flat(vertices: Iterable[Any]) -> Points:
    return [(vertex.x, vertex.y) for vertex in vertices]
