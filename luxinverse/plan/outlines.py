"""Rooms that the drawing's author outlined, each with a closed line on a layer that is named for it."""

import re
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..arrays import Array
from ..building import polygons
from ..building.room_names import known_share
from .layer_words import own_name
from .lines import Lines
from .linework import Linework

_SMALLEST_M2 = 2.0
_A_NUMBER = re.compile(r"[^\W\d_]{0,3}[-. ]?\d+[-.]\d+[^\W\d_]?|[^\W\d_]{0,2}\d{3,4}[^\W\d_]?")


class Outline(NamedTuple):
    shape: Polygon
    layer: str
    strokes: int  # its number in the linework

    @property
    def name(self) -> str:
        name = own_name(self.layer).replace("_", " ")
        return name.strip(" 0123456789") if known_share(name) >= 0.5 else ""

    @property
    def number(self) -> str:
        return own_name(self.layer) if _A_NUMBER.fullmatch(own_name(self.layer)) else ""


def find_outlines(linework: Linework, roles: Array) -> list[Outline]:
    """They follow the named walls, which tells them from a table, and hold no others, which tells them from a floor."""
    blank = [Outline(polygons.NOTHING, source.layer, 0) for source in linework.sources]
    is_named = linework.flags([bool(one.name or one.number) for one in blank]) & np.isin(roles, ("mixed", "furniture"))
    own = linework.only((is_named | (roles == "rooms")) & ~linework.flags([one.filled for one in linework.sources]))
    first = np.flatnonzero(np.diff(own.stroke_of, prepend=-1))
    walls, found = Lines(linework.segments[np.isin(roles, ("walls", "windows", "edges"))]), []
    for i, corners in zip(first, own.strokes(), strict=True):
        is_closed = len(corners) > 3 and np.allclose(corners[0], corners[-1], atol=0.01)
        for shape in polygons.pieces(polygons.tidy(Polygon(corners)))[:1] if is_closed else []:
            if (
                shape.area > _SMALLEST_M2
                and (walls.distance(polygons.along_edges(shape, 0.5)[0], 1) < 0.3).mean() > 0.4
            ):
                found.append(Outline(shape, own.sources[own.source_of[i]].layer, int(own.stroke_of[i])))
    shapes = np.array([one.shape for one in found], object)
    outer, inner = shapely.STRtree(shapely.point_on_surface(shapes)).query(shapes, "contains")
    held = np.bincount(
        outer,
        shapely.area(shapes[inner]) * (shapely.area(shapes[inner]) < 0.8 * shapely.area(shapes[outer])),
        len(found),
    )
    return [one for one, area in zip(found, held, strict=True) if area < one.shape.area / 2]
