"""Emergency products: which there are, how much light each gives when the mains fail, and how much it glares."""

from functools import lru_cache

import numpy as np

from ..arrays import Array
from ..design.brief import Brief, Emergency
from ..design.products.corrections import corrected
from ..design.standards.emergency import EmergencyStandard
from ..errors import InputError
from ..photometry.catalogue import load_catalogue
from ..photometry.names import is_among
from ..photometry.product import Product
from ..transport.candela import angles_of

_MOST_FOR_EACH_MOUNTING = 10
_A_SIGN_LM = 20.0  # what gives less lights no floor
_GLARING = 60.0, 90.0  # degrees from straight down


def emergency_products(brief: Brief, standard: EmergencyStandard) -> list[Product]:
    """Those of its own catalogue; or else those of the brief's; or else the generic ones."""
    assert brief.emergency
    own, excluded = brief.emergency.catalogue, set(brief.exclude)
    for paths in [own] if own else [brief.catalogue, ()]:
        products = corrected(load_catalogue(paths).products, brief.corrections)
        found = [one for one in products if one.kind == "emergency" or (own and one.emergency_share)]
        usable = [one for one in found if one.lumens > _A_SIGN_LM and (one.cri or 100) >= standard.cri]
        if usable := [one for one in usable if not (paths and is_among(one.file, excluded))]:
            return _a_spread_of(usable)
    raise InputError(
        "The emergency catalogue has no emergency luminaire. Add the maker's emergency files; or give a file "
        'kind = "emergency", or its emergency_lumens, in a [[product]] table; or leave that catalogue out, for the '
        "generic ones."
    )


def share_of(product: Product, asked: Emergency) -> float:
    """Of its file's light, in an emergency."""
    if product.emergency_share or product.kind == "emergency":
        return product.emergency_share or 1.0
    return asked.share or min(round(asked.lumens / max(product.lumens, 1e-9), 4), 1.0)


def glaring_candela(product: Product, frame: Array, at_any_angle: bool) -> float:
    """Its greatest intensity in the directions that dazzle, at full light."""
    return product.peak_candela if at_any_angle else _glaring_candela(product, frame.round(4).tobytes())


def glare_limits(standard: EmergencyStandard, heights_m: Array) -> Array:
    if not standard.glare:
        return np.full(len(heights_m), np.inf)
    starts, limits = np.array(standard.glare, float).T
    return limits[np.maximum(np.searchsorted(starts, heights_m, side="right") - 1, 0)]


@lru_cache(maxsize=4096)
def _glaring_candela(product: Product, frame: bytes) -> float:
    around, down = np.meshgrid(np.radians(np.arange(0, 360, 2.5)), np.radians(np.linspace(*_GLARING, 61)))
    ways = np.stack([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), -np.cos(down)], axis=-1)
    axes = np.frombuffer(frame).reshape(3, 3)
    if axes[2, 2] < -0.999:  # plumb, so its turn is of no account, and its own planes are met
        axes = np.diag([1.0, 1.0, -1.0])
    return float(product.intensity(*angles_of(ways @ axes.T)).max())


def _a_spread_of(products: list[Product]) -> list[Product]:
    """Of a large range: some from the weakest to the strongest, for ceilings and for walls."""
    kept: list[Product] = []
    for on_walls in False, True:
        own = [one for one in products if (one.mountings == {"wall"}) == on_walls]
        own.sort(key=lambda one: (one.lumens * (one.emergency_share or 1), one.file))
        places = np.linspace(0, len(own) - 1, min(len(own), _MOST_FOR_EACH_MOUNTING)).round().astype(int)
        kept += [own[i] for i in places]
    return kept
