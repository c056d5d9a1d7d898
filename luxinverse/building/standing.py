"""What stands on a room's floor, as outlines in plan. Nothing here knows what a piece is for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry as Shape

from ..arrays import Array
from ..geometry import mesh
from ..geometry.prepare import Geometry
from . import polygons
from .floors import STEP_M, Deck, Floors
from .walls import HIGH_CUT_M, section, thickened

_OFF_WALLS_M = 0.1  # what lies nearer is a skirting, a sill or the wall itself
_SCREENS_M, _OVER_A_TOP_M = 1.0513, 0.3113
_LOW_CUTS_M = (0.4213, 0.7213)  # through beds and seats, and through desk tops
_TALL_CUTS_M = (1.3513, 1.7513)  # over desks and screens; and through wall cupboards
_HIGHEST_M = 1.9  # what begins higher is overhead
_WIDEST_COLUMN_M = 0.8
_SHELVING_M, _THINNEST_SHELF_M, _SHORTEST_ROW_M = 1.35, 0.28, 2.5


@dataclass(eq=False)
class Standing:
    """In the coordinates of the geometry."""

    geometry: Geometry
    z: float  # of the floor
    plan: Shape
    free: Shape  # the plan less its walls and voids
    airy: Shape  # where there is air at the high cut
    islands: Shape  # the small holes of the plan
    treads: list[Deck]

    _over_tops: dict[float, Shape] = field(default_factory=dict, init=False)

    @cached_property
    def tall(self) -> Shape:
        """What rises above a seated person's eyes."""
        return self._cut_at(_TALL_CUTS_M)

    @cached_property
    def everything(self) -> Shape:
        """With beds, chairs and desks, which tower over the floor as a cupboard does over a desk."""
        return self._cut_at((*_LOW_CUTS_M, *_TALL_CUTS_M))

    @cached_property
    def screens(self) -> Shape:
        """What rises a little above a desk, such as its screen, a monitor or the back of a chair."""
        return polygons.without(self._cut_at([_SCREENS_M]), polygons.grown(self.tall, 0.01))

    def over(self, top_m: float) -> Shape:
        """What rises from a top of this height or from beside it: screens, columns and tall units."""
        if (key := round(top_m, 2)) not in self._over_tops:
            slim = (one for one in polygons.pieces(self.islands) if not polygons.is_wider(one, _WIDEST_COLUMN_M))
            self._over_tops[key] = polygons.union([self._cut_at([key + _OVER_A_TOP_M]), *slim])
        return self._over_tops[key]

    def is_near(self, points: Array, reach_m: float) -> Array:
        """Which points lie within this distance, in plan, of something that stands in the room."""
        near = self._faces.query_nearest(shapely.points(points[:, :2]), reach_m, all_matches=False)[0]
        return np.isin(np.arange(len(points)), near)

    def _cut_at(self, heights_m: Iterable[float]) -> Shape:
        cuts = np.concatenate([section(self.geometry, self.z + height, self.plan)[0] for height in heights_m])
        steps = polygons.grown(polygons.union(tread.plan for tread in self.treads), 0.1)
        inner = polygons.without(polygons.grown(self.free, -_OFF_WALLS_M), steps)
        shapely.prepare(inner)
        found = polygons.overlap(thickened(cuts[shapely.intersects(inner, shapely.linestrings(cuts))]), inner)
        return polygons.union(one for one in polygons.pieces(found) if shapely.minimum_bounding_radius(one) > 0.15)

    @cached_property
    def _faces(self) -> shapely.STRtree:
        (x0, y0), (x1, y1) = polygons.bounds(self.plan)
        box = np.array([[x0, y0, self.z + STEP_M + 0.05], [x1, y1, self.z + _HIGHEST_M]])
        corners = mesh.clip_to_box(self.geometry.corners[self.geometry.triangles_in(*box)], *box)[0]
        within = polygons.grown(polygons.overlap(self.free, self.airy), -0.03)
        return shapely.STRtree(
            shapely.convex_hull(shapely.multipoints(corners[polygons.holds(within, corners.mean(axis=1))][:, :, :2]))
        )


def shelving_in(floors: Floors, z: float, plan: Shape, airy: Shape) -> Shape:
    """Furniture that is long and stands above eye level. `airy` is where there is air over it."""
    geometry, ((x0, y0), (x1, y1)) = floors.geometry, polygons.bounds(plan)
    box = np.array([[x0, y0, z + _SHELVING_M], [x1, y1, z + HIGH_CUT_M]])
    near = geometry.triangles_in(*box)
    tops = mesh.clip_to_box(geometry.corners[near[np.abs(geometry.normals[near, 2]) > 0.99]], *box)[0]
    if not len(tops):
        return polygons.NOTHING
    covered = polygons.overlap(polygons.closed(polygons.footprint(tops), 0.2), airy)
    if not _long_rows(covered):  # finding the stairs takes far longer
        return polygons.NOTHING
    return polygons.union(_long_rows(polygons.without(covered, polygons.grown(floors.stairs_at(z), 0.1))))


def _long_rows(plan: Shape) -> list[shapely.Polygon]:
    rows = (one for one in polygons.pieces(plan) if polygons.is_wider(one, _THINNEST_SHELF_M))
    return [one for one in rows if 2 * shapely.minimum_bounding_radius(one) > _SHORTEST_ROW_M]
