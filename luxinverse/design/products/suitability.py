"""Which kinds of product suit a room, and why a product does not."""

from collections.abc import Collection
from functools import cache

from ...language import either, phrase
from ...photometry.product import Product
from ...photometry.traits import KIND_NAMES, MOUNTINGS

CCT_TOLERANCE = 0.04  # a nominal colour temperature covers measured ones this near, as in ANSI C78.377's bins

_ROOMS = frozenset({"panel", "downlight", "linear"})
_WORK = frozenset({"panel", "linear"})
_HALLS = frozenset({"high_bay", "linear"})
_UPRIGHT = frozenset({"wall_washer", "spot", "linear"})
_BOARDS = ("board", "lecture_board", "wall_board")
_BY_PRESET = {
    **dict.fromkeys(("office", "cad", "technical_drawing", "classroom", "laboratory", "examination_room"), _WORK),
    **dict.fromkeys(("kitchen", "archive"), _WORK),
    **dict.fromkeys(("warehouse", "workshop", "sports_hall", "rack_aisle", "car_park", "plant_room", "garage"), _HALLS),
    **dict.fromkeys(("retail", "entrance_hall", "school_entrance_hall"), _ROOMS | _HALLS),
    **dict.fromkeys(("living_room", "bedroom", "bathroom", "home_kitchen", "home_office"), frozenset({"downlight"})),
    **dict.fromkeys(("goods_storage", "private_parking", "public_parking"), _HALLS),
    **dict.fromkeys(_BOARDS, frozenset({"wall_washer", "linear"})),
    "outdoor_car_park": frozenset({"flood"}),
}
_MOUNTED = {
    "recessed": phrase("recessed"),
    "surface": phrase("on a ceiling"),
    "pendant": phrase("suspended"),
    "track": phrase("on a track"),
    "wall": phrase("on a wall"),
    "pole": phrase("on a pole"),
    "standing": phrase("on the floor"),
}


def kinds_for(preset: str | None, upright: bool) -> frozenset[str] | None:
    """The kinds for a preset's general lighting, or for an upright zone. None is any but emergency luminaires."""
    if upright and preset not in _BOARDS:
        return _UPRIGHT
    return _BY_PRESET.get(preset, _ROOMS) if preset else None


def unsuited(
    product: Product,
    *,
    kinds: Collection[str] | None,
    mountings: Collection[str] | None,
    cct: tuple[float, float] | None,
    cri: float | None,
    asked: Collection[str] = (),
) -> str | None:
    """A short reason why the product fails the filters, or None if it suits. A filter of None lets all through.

    An unknown trait fails only a filter that the user set. `cct` and `cri` always are the user's; `asked` names
    which of "kind" and "mounting" are too, rather than following from a preset or a surface.
    """
    if product.kind is None:
        if kinds is not None and "kind" in asked:
            return phrase("of unknown kind")
    elif product.kind == "emergency" if kinds is None else product.kind not in kinds:
        return KIND_NAMES[product.kind]
    if mountings is not None:
        if not product.mountings and "mounting" in asked:
            return phrase("of unknown mounting")
        if product.mountings and product.mountings.isdisjoint(mountings):
            return _only_mounted(product.mountings)
    return _unsuited_colour(product, cct, cri)


@cache
def _only_mounted(mountings: frozenset[str]) -> str:
    return phrase("only mounted {ways}", ways=either(_MOUNTED[one] for one in MOUNTINGS if one in mountings))


def _unsuited_colour(product: Product, cct: tuple[float, float] | None, cri: float | None) -> str | None:
    if cct is not None:
        if product.cct is None:
            return phrase("of unknown colour temperature")
        if not cct[0] * (1 - CCT_TOLERANCE) <= product.cct <= cct[1] * (1 + CCT_TOLERANCE):
            return phrase("of another colour temperature")
    if cri:
        if product.cri is None:
            return phrase("of unknown CRI")
        if product.cri < cri:
            return phrase("of a CRI under {cri:g}", cri=cri)
    return None
