"""Which products suit each mounting plane of a job: what the user asked for, what the surface can carry, what the room is for.

What the user asks for always holds. The other sieves give way, with a warning, where they would leave nothing.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...design.measure.footprint import beam_width, narrowest_measurable
from ...design.measure.limits import ZoneLimits
from ...design.mounting.clearance import half_size, tiles_taken
from ...design.mounting.planes import MountingPlane
from ...design.products.suitability import kinds_for, unsuited
from ...errors import InputError
from ...photometry.product import Product
from ...photometry.traits import KINDS
from ...search.candidates import Suitable
from .scene import Scene

_LOWEST_HIGH_BAY_M, _HIGHEST_PANEL_M = 4.0, 5.0
_EVERYDAY = frozenset({"panel", "downlight", "linear"})
_AIMED = frozenset({"spot", "wall_washer"})

Why = Callable[[Product], str | None]  # the reason to leave a product out


class Suited(NamedTuple):
    used: Array  # the products that suit some mounting plane
    suitable: Suitable  # of those
    left_out: list[tuple[str, str]]  # of every mounting plane
    warnings: list[str]
    has_second_choice: bool  # some products are left out that would do, if the first choice does not


class _Sieve(NamedTuple):
    why: Why
    lacking: str = ""  # the warning if it lets nothing through
    is_a_preference: bool = False


def suited_products(scene: Scene, products: list[Product], second_choice: bool = False) -> Suited:
    narrowed = []
    reasons: dict[str, str] = {}
    warnings: list[str] = []

    @cache
    def passing(why: Why) -> Array:
        found = [why(product) for product in products]
        for product, reason in zip(products, found, strict=True):
            if reason:
                reasons.setdefault(product.file, reason)
        return np.array([reason is None for reason in found])

    def sifted(plane: MountingPlane, zones: list[ZoneLimits]) -> Array:
        kept = passing(_asked(scene, plane, zones))
        for sieve in _sieves(scene, plane, zones) if kept.any() else ():
            if sieve.is_a_preference and second_choice:
                continue
            if (fewer := kept & passing(sieve.why)).any():
                narrowed.append(sieve.is_a_preference and fewer.sum() < kept.sum())
                kept = fewer
            elif sieve.lacking:
                warnings.append(sieve.lacking)
        return kept

    on, general = np.zeros((len(scene.planes), len(products)), bool), np.zeros(len(products), bool)
    lit = [zone for zone in scene.zones if zone.is_lit] or scene.zones
    for row, plane in zip(on, scene.planes, strict=True):
        served = [zone for zone in lit if zone.zone.air is plane.air] or lit
        if floors := [zone for zone in served if not _is_upright(zone)]:
            row |= sifted(plane, floors)
            general |= row
        for zone in filter(_is_upright, served):
            row |= sifted(plane, [zone])
    used = on.any(axis=0)
    others = [products[i] for i in np.flatnonzero(~used)]
    left_out = [(one.file, reasons[one.file]) for one in others]
    if not used.any():
        causes = ", or ".join(list(dict.fromkeys(reason for _, reason in left_out))[:4])
        raise InputError(f"No product to choose from is what the brief asks for: each is {causes}.")
    suitable = Suitable(on[:, used], general[used])
    return Suited(np.flatnonzero(used), suitable, left_out, list(dict.fromkeys(warnings)), any(narrowed))


def _asked(scene: Scene, plane: MountingPlane, zones: list[ZoneLimits]) -> Why:
    mount = plane.mount
    if files := _fixed_files(scene, zones):
        return _one_of(files)
    mountings = frozenset([mount.mounting]) if mount.mounting else None
    return _traits(frozenset(mount.kinds) or None, mountings, mount.cct, mount.cri, ("kind", "mounting"))


def _sieves(scene: Scene, plane: MountingPlane, zones: list[ZoneLimits]) -> Iterator[_Sieve]:
    brief, mount, title = scene.brief, plane.mount, zones[0].zone.area.title
    assert scene.poses
    if _fixed_files(scene, zones):
        return
    emergency = frozenset(KINDS) if "emergency" in mount.kinds else None
    if not brief.point_sources:  # these have no body to fix
        needed = " or ".join(sorted(plane.mountings))
        yield _Sieve(
            _traits(emergency, plane.mountings),
            f"{title}: none of the products is made for its mount ({needed}). Check that the chosen one can be fixed.",
        )
        if mount.module:
            yield _Sieve(
                _in_tiles(mount.module, brief.goal.layout == "grid"),
                f"{title}: none of the products takes whole tiles of {mount.module:g} m.",
            )
    if not mount.kinds:
        kinds = [kinds_for(zone.zone.brief.preset, _is_upright(zone)) for zone in zones]
        if stated := [one for one in kinds if one]:
            usual = frozenset.union(*stated)
            lacking = f"{title}: none of the products is of a kind that suits it ({', '.join(sorted(usual))})."
            yield _Sieve(_traits(usual | _EVERYDAY), lacking)
            yield _Sieve(_traits(usual), is_a_preference=True)
            yield _Sieve(_traits(frozenset.intersection(*stated)), is_a_preference=True)
            if "panel" in usual and any((room := zone.zone.area.room) and room.in_a_home for zone in zones):
                yield _Sieve(_traits(frozenset({"downlight"})), is_a_preference=True)
        elif brief.goal.layout == "grid" and plane.is_ceiling and not mount.tilt:
            yield _Sieve(_not_of(_AIMED, "made for aiming, not for rows"))
        if plane.air and plane.is_ceiling and brief.goal.layout == "grid":
            if plane.height_m < _LOWEST_HIGH_BAY_M:
                yield _Sieve(_not_of(frozenset({"high_bay", "flood"}), "made for higher rooms or for outdoors"))
            elif plane.height_m > _HIGHEST_PANEL_M and all("high_bay" in one for one in stated):
                yield _Sieve(_not_of(frozenset({"panel", "downlight"}), "made for lower rooms"), is_a_preference=True)
    if not brief.include_doubtful:
        yield _Sieve(_wider_than(round(narrowest_measurable(zones, scene.poses.positions), 3)))


def _fixed_files(scene: Scene, zones: list[ZoneLimits]) -> frozenset[str]:
    fixed = (scene.brief.product_for.get(zone.zone.brief.preset or "") for zone in zones)
    return frozenset(file for file in fixed if file)


def _is_upright(zone: ZoneLimits) -> bool:
    return bool(np.abs(zone.zone.sensors.normals[:, 2]).max() < 0.35)


# Equal sieves are one object, so that a catalogue goes through each only once for all the mounting planes.


@lru_cache(maxsize=256)
def _traits(
    kinds: frozenset[str] | None,
    mountings: frozenset[str] | None = None,
    cct: tuple[float, float] | None = None,
    cri: float | None = None,
    asked: tuple[str, ...] = (),
) -> Why:
    return lambda product: unsuited(product, kinds=kinds, mountings=mountings, cct=cct, cri=cri, asked=asked)


@lru_cache(maxsize=256)
def _not_of(kinds: frozenset[str], reason: str) -> Why:
    return lambda product: reason if product.kind in kinds else None


@lru_cache(maxsize=256)
def _one_of(files: frozenset[str]) -> Why:
    return lambda product: None if product.file in files else "not the product that was fixed for the room type"


@lru_cache(maxsize=256)
def _in_tiles(module_m: float, rows: bool) -> Why:
    """A free position is the middle of a tile, so there a body takes an odd number of them."""

    def why(product: Product) -> str | None:
        taken = tiles_taken(2 * np.array(half_size(product, False)), module_m)
        return None if (taken if rows else taken % 2).all() else "of a size that would cut the ceiling's grid"

    return why


@lru_cache(maxsize=256)
def _wider_than(width: float) -> Why:
    reason = "too narrow in its beam for the zones' points to measure it (a smaller spacing lets it in)"
    return lambda product: reason if beam_width(product) < width else None
