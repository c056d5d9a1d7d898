"""Pendants hang plumb at one height, whatever the roof does above them."""

from dataclasses import replace

import numpy as np

from ...arrays import UP, Array
from ...building import polygons
from ...building.parts import own_angle
from ...errors import InputError
from ...geometry import mesh
from ...geometry.prepare import Geometry
from ...geometry.rays import FAR, LIFT, cast
from ...geometry.sheets import Sheet
from ..brief import Luminaire
from .planes import HANGING_M, LOWEST_PENDANT_M, MountingPlane

_STEEP = np.cos(np.radians(15))  # a room's own ceiling that slopes more gets pendants, where there is height for them
_SHORTEST_SUSPENSION_M = 0.25
_LOW_BY_SCHEME = 8  # per cent of the roof may be too low: a strip along the eaves, in which an array has no row
_LEAST_SHARE = 0.25  # of the roof must be high enough


def with_pendants(planes: list[MountingPlane]) -> list[MountingPlane]:
    """The mounting planes from which luminaires hang become one level mounting plane for each room."""
    kept: list[MountingPlane] = []
    roofs: dict[object, list[MountingPlane]] = {}
    for plane in planes:
        if plane.is_ceiling and (plane.mount.hang_at is not None or _takes_pendants(plane)):
            settings = replace(plane.mount, object="", vertex_group=None, facing=None, within=None)
            roofs.setdefault((settings, plane.air), []).append(plane)
        else:
            kept.append(plane)
    for roof in roofs.values():
        as_it_is = roof[0].mount.hang_at is None and all(plane.is_level for plane in roof)
        kept += roof if as_it_is or not (level := _level_under(roof)) else [level]
    return kept


def suspensions(geometry: Geometry, luminaires: list[Luminaire]) -> Array:
    """Metres from each luminaire to what is overhead, for those that point down from mid-air. Otherwise 0.

    A floor lamp's stem counts as one that leads down, and is negative.
    """
    if not luminaires:
        return np.zeros(0)
    ways = np.array([-1.0 if one.product.mounting == "standing" else 1.0 for one in luminaires])
    gaps = cast(geometry.tree, geometry.to_room(np.array([one.position for one in luminaires])), np.outer(ways, UP))[1]
    plumb = np.array([-one.aim[2] > _STEEP and one.product.mounting not in ("wall", "pole") for one in luminaires])
    heights = np.array([one.product.body_size_m[2] for one in luminaires])
    return np.where(plumb & (gaps > heights + 0.05) & (gaps < FAR), ways * gaps, 0.0)


def _takes_pendants(plane: MountingPlane) -> bool:
    mount = plane.mount
    if mount.tilt or mount.aim or mount.module or mount.mounting not in (None, "pendant"):
        return False
    if plane.drop_m > HANGING_M:
        return True
    return not mount.object and mount.drop is None and bool(-plane.sheet.normal[2] < _STEEP)


def _level_under(roof: list[MountingPlane]) -> MountingPlane | None:
    first, corners = roof[0], np.concatenate([plane.sheet.corners for plane in roof])
    points = mesh.points_on(corners, 256)[0]
    drop, ribs = (max(getattr(plane, key) for plane in roof) for key in ("drop_m", "ribs_m"))
    if first.air:
        floor = first.air.z
    else:
        depth = cast(first.geometry.tree, points - (ribs + LIFT) * UP, -UP)[1]
        floor = float(np.percentile((points[:, 2] - ribs - depth)[depth < FAR], 20)) if depth.min() < FAR else -np.inf
    if (hang_at := first.mount.hang_at) is not None:
        level, suspension = floor + hang_at, max(ribs, 0.02)
    else:
        # The drop is that of the rows nearest to the eaves. The others hang longer.
        suspension = max(ribs, _SHORTEST_SUSPENSION_M)
        eaves = np.percentile(points[:, 2], _LOW_BY_SCHEME if first.scheme else 25)
        level = max(float(eaves) - max(drop, suspension), floor + LOWEST_PENDANT_M)
        level = floor + round(level - floor, 2) if np.isfinite(floor) else level
    high = mesh.clip_to_box(corners, np.array([-1e9, -1e9, level + suspension]), np.full(3, 1e9))[0]
    if hang_at is not None and not (len(high) and np.isfinite(level)):
        name = f'"{first.mount.object}"' if first.mount.object else "the ceiling"
        raise InputError(f"Pendants cannot hang at {hang_at:g} m: {name} is not that high above any floor.")
    if hang_at is None and mesh.areas(high).sum() < _LEAST_SHARE * mesh.areas(corners).sum():
        return None
    plan = polygons.footprint(high)
    cos, sin = np.cos(angle := own_angle(plan)), np.sin(angle)
    faces = polygons.at_height(polygons.triangles(plan), level)
    sheet = Sheet(faces, np.zeros(len(faces), int), np.array([[cos, sin, 0], [sin, -cos, 0], [0, 0, -1.0]]))
    return replace(first, sheet=sheet, hangs=True)
