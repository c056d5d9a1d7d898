"""A storey's walls and furniture as few, long lines. The model's triangles cut them into many short ones."""

from functools import lru_cache

import numpy as np

from ...arrays import Array
from ...design.result import Plan

_UNSEEN_M = 0.002
_MOST_STOREYS = 32  # that are remembered: each chapter goes through all of them


@lru_cache(maxsize=_MOST_STOREYS)
def sections(plan: Plan) -> tuple[Array, Array]:
    """The walls and the furniture, each as [segment, end, xy]."""
    return _joined(plan.walls), _joined(plan.furniture)


def _joined(segments: Array) -> Array:
    import shapely  # enabling the add-on imports this file

    ends = np.reshape(segments, (-1, 2, 3))[..., :2].astype(float).round(4)
    is_reversed = (ends[:, 0] - ends[:, 1]) @ [1, np.pi] > 0
    ends = np.unique(np.where(is_reversed[:, None, None], ends[:, ::-1], ends), axis=0)
    if not len(ends):
        return ends
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(ends)))
    points, line = shapely.get_coordinates(
        shapely.simplify(lines, _UNSEEN_M, preserve_topology=False), return_index=True
    )
    return np.stack([points[:-1], points[1:]], axis=1)[line[1:] == line[:-1]]
