"""Which products have the character that a scheme asks for, and what the catalogue lacks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ...language import either, phrase
from ...photometry.colour import colour_of
from ...photometry.product import Product
from ..mounting.clearance import half_size
from ..mounting.planes import MountingPlane
from ..mounting.tiles import is_whole_tiles
from .scheme import Scheme

SORT_NAMES = {
    "panel": phrase("panels"),
    "downlight": phrase("downlights"),
    "linear": phrase("linear luminaires"),
    "high_bay": phrase("high bays"),
    "wall_washer": phrase("wall washers"),
    "spot": phrase("spotlights"),
    "flood": phrase("floodlights"),
    "bulkhead": phrase("bulkheads"),
    "pendant": phrase("decorative pendants"),
    "strip": phrase("under-cabinet strips"),
    "bedhead": phrase("bedhead units"),
    "mirror": phrase("mirror lights"),
    "sconce": phrase("decorative wall lights"),
    "examination": phrase("examination lights"),
    "picture": phrase("picture lights"),
    "desk_lamp": phrase("desk lamps"),
    "floor_lamp": phrase("floor lamps"),
    "bedside": phrase("bedside reading lights"),
    "canopy": phrase("kitchen canopy lights"),
}
_FOR_A_CEILING = ("panel", "downlight", "linear", "bulkhead", "high_bay", None)

MAKESHIFT = 100  # the rank from which a product is out of place, and only taken where nothing else will do
OUT_OF_CHARACTER = 2 * MAKESHIFT  # and from which it looks so, as a sealed or a ball-proof one does in an office
_SHIELDED_DEGREES, _BEYOND = 65.0, 0.12  # an opal diffuser sends 18 % of its light beyond that angle

Test = Callable[[Product], bool]


@dataclass(eq=False)
class Sifting:
    """Products that are narrowed down step by step. A step that would leave nothing gives way, and is remembered."""

    products: list[Product]
    reasons: dict[str, str] = field(default_factory=dict)  # by file: why it was left out
    lacking: list[str] = field(default_factory=list)  # each ends "the catalogue has no ..."

    def keep(self, test: Test, reason: str, lacking: str = "") -> bool:
        if not (kept := [one for one in self.products if test(one)]):
            self.lacking += [lacking] * bool(lacking and self.products)
            return False
        self.reasons |= {one.file: reason for one in self.products if not test(one)}
        self.products = kept
        return True

    def keep_new(self, has_led: bool) -> None:
        """Whole luminaires, and LED where the catalogue `has_led`."""
        self.keep(
            lambda one: "kit" not in one.features,
            phrase("a retrofit kit"),
            phrase("whole luminaires for it, only retrofit kits"),
        )
        self.keep(
            lambda one: "led" in one.features, phrase("not LED"), phrase("LED luminaires for it") if has_led else ""
        )

    def keep_sorts(self, sorts: tuple[str, ...]) -> None:
        if not self.keep(
            lambda one: one.sort in sorts, phrase("not of a sort that the room's scheme has"), named(sorts)
        ):
            self.keep(lambda one: one.sort in _FOR_A_CEILING, phrase("not made for general lighting"))

    def keep_sealed(self, scheme: Scheme) -> None:
        if scheme.sealed:
            self.keep(
                lambda one: "sealed" in one.features,
                phrase("not sealed"),
                phrase("luminaires that are said to be sealed"),
            )

    def keep_ball_proof(self, scheme: Scheme) -> None:
        if scheme.ball_proof:
            self.keep(
                lambda one: "ball_proof" in one.features,
                phrase("not ball-proof"),
                phrase("luminaires that are said to be ball-proof"),
            )

    def keep_colour(self, wanted: Iterable[float]) -> None:
        """One colour temperature: the first that there is, or else the nearest. Some files state none."""
        suiting, stated = [int(one) for one in wanted], set(filter(None, map(colour_of, self.products)))
        kelvin = next((one for one in suiting if one in stated), None)
        if kelvin is None and all(map(colour_of, self.products)) and stated:
            kelvin = min(stated, key=lambda one: (abs(one - suiting[0]), one))
            self.lacking.append(phrase("luminaires of {kelvin} K for it", kelvin=either(map(str, suiting))))
        self.keep(
            lambda one: colour_of(one) == kelvin, phrase("of another colour temperature than the room's scheme has")
        )


def for_general_lighting(
    products: list[Product], plane: MountingPlane, catalogue: list[Product], placed: list[Product]
) -> tuple[Sifting, dict[str, int]]:
    """What is left of some products, and by file the rank of each, from 0. What the user asks of a mount prevails."""
    scheme, mount, sifting = plane.scheme, plane.mount, Sifting(products)
    assert scheme
    sorts = scheme.sorts(mount.ceiling_type, plane.over_the_floor_m)
    sifting.keep_new(any("led" in one.features for one in catalogue))
    if mount.module:
        sifting.keep(
            lambda one: one.mountings != {"recessed"} or _is_let_in(one, mount.module),
            phrase("of a size that would cut the ceiling's grid"),
            phrase("luminaires that take whole tiles of {module:g} m", module=mount.module),
        )
    if not mount.kinds:
        sifting.keep_sorts(sorts)
    sifting.keep_sealed(scheme)
    sifting.keep_ball_proof(scheme)
    told = len(sifting.lacking)
    sifting.keep_colour([*filter(None, map(colour_of, placed)), *scheme.cct])
    del sifting.lacking[told if mount.cct else len(sifting.lacking) :]

    def order(one: Product) -> tuple[int, ...]:
        place = sorts.index(one.sort) if one.sort in sorts and not mount.kinds else len(sorts)
        glares = scheme.shielded and not is_shielded(one)
        return (
            (is_industrial(one) and not scheme.sealed) or ("ball_proof" in one.features and not scheme.ball_proof),
            not _is_at_home(one, plane),
            place,
            one.lumens < 0.99 * scheme.least_lumens,
            glares,
            one.lumens > 1.01 * scheme.most_lumens,
            (one.cri or 0) < scheme.cri,
        )

    orders = sorted(set(map(order, sifting.products)))
    makeshifts = [OUT_OF_CHARACTER if one[0] > orders[0][0] else MAKESHIFT * (one[1] > orders[0][1]) for one in orders]
    places = {one.file: orders.index(order(one)) for one in sifting.products}
    return sifting, {file: place + makeshifts[place] for file, place in places.items()}


def is_industrial(product: Product) -> bool:
    """A bulkhead or a strip is sealed anyway."""
    return "sealed" in product.features and product.sort in ("panel", "linear", "downlight")


@lru_cache(maxsize=4096)
def is_shielded(product: Product) -> bool:
    down = float(product.lumens_within(90.0))
    return down - float(product.lumens_within(_SHIELDED_DEGREES)) < _BEYOND * down


def _is_at_home(product: Product, plane: MountingPlane) -> bool:
    """Panels and downlights are let into a ceiling that allows it, and battens kept off tiles.

    On a ceiling that does not, they are made for its surface.
    """
    if "recessed" not in plane.mountings:
        return product.mounting != "recessed"
    is_recessed = "recessed" in (product.mountings or {"recessed"})
    is_flush = is_recessed and (not plane.mount.module or _is_let_in(product, plane.mount.module))
    return is_flush or product.sort not in ("panel", "downlight", *["linear"] * bool(plane.mount.module))


def _is_let_in(product: Product, module_m: float) -> bool:
    return is_whole_tiles(2 * np.array(half_size(product, False)), module_m)


def named(sorts: Iterable[str]) -> str:
    return either(SORT_NAMES[sort] for sort in sorts if sort in SORT_NAMES)
