"""Telling the panes of a window from its frame by their shape."""

import numpy as np

from ..arrays import Array

_THICKEST_PANE = 0.08  # triple glazing, modelled as one solid
_NARROWEST_PANE = 0.14  # wider than the boards of a frame
_PANE_FILL = 0.7  # the share of its outline that a pane fills, and a frame does not
_WIDEST_CAVITY = 0.3  # between the panes of one glazing, as in a box window


def panes(vertices: Array, triangles: Array) -> Array:
    """A flag for each triangle: the solids that are shaped like a pane, or all if none is."""
    flags, solid_of = np.zeros(len(triangles), bool), _solids(triangles)
    for solid in np.unique(solid_of):
        flags[solid_of == solid] = _is_pane(vertices[triangles[solid_of == solid]])
    return flags if flags.any() else ~flags


def count_layers(vertices: Array, triangles: Array) -> int:
    """How many of these panes lie one behind another, at the largest triangle."""
    corners, solid_of = vertices[triangles], _solids(triangles)
    largest = _largest(corners)
    if (axes := _axes(corners[largest])) is None:
        return 1
    around = (corners - corners[largest].mean(axis=0)) @ axes.T
    here, following = around[..., 1:], np.roll(around[..., 1:], -1, axis=1)
    turns = here[..., 0] * following[..., 1] - here[..., 1] * following[..., 0]
    pierced = ((turns >= 0).all(axis=1) | (turns <= 0).all(axis=1)) & (np.abs(turns.sum(axis=1)) > 1e-9)
    return max(len(np.unique(solid_of[pierced & (np.abs(around[..., 0]).max(axis=1) < _WIDEST_CAVITY)])), 1)


def _solids(triangles: Array) -> Array:
    """A label shared by triangles that are joined. IfcOpenShell shares no vertex between two solids."""
    label = np.arange(triangles.max() + 1)
    while (np.ptp(own := label[triangles], axis=1) > 0).any():
        np.minimum.at(label, own, own.min(axis=1, keepdims=True))
        while (label[label] != label).any():
            label = label[label]
    return label[triangles[:, 0]]


def _area_vectors(corners: Array) -> Array:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def _largest(corners: Array) -> int:
    return int(np.linalg.norm(_area_vectors(corners), axis=1).argmax())


def _axes(triangle: Array) -> Array | None:
    """Rows: its normal, then two directions in its plane."""
    normal = _area_vectors(triangle[None])
    return np.linalg.svd(normal)[2] if normal.any() else None


def _is_pane(corners: Array) -> bool:
    import shapely  # not before it is needed: enabling the add-on imports this file

    if (axes := _axes(corners[_largest(corners)])) is None:
        return False
    points = corners.reshape(-1, 3) @ axes.T
    outline = shapely.multipoints(points[:, 1:]).convex_hull
    facing = _area_vectors(corners) @ axes[0]
    covered = max(facing[facing > 0].sum(), -facing[facing < 0].sum())
    sides = np.linalg.norm(np.diff(shapely.get_coordinates(outline.minimum_rotated_rectangle), axis=0), axis=1)
    is_sheet = np.ptp(points[:, 0]) <= _THICKEST_PANE and sides.min() >= _NARROWEST_PANE
    return bool(is_sheet and covered >= _PANE_FILL * outline.area)
