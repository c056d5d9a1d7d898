"""Families: products that look the same in a ceiling, and differ only in their lumen step."""

import re
from collections.abc import Hashable, Iterable
from functools import lru_cache

import numpy as np

from .product import Product

_AMOUNT = re.compile(r"(?<![\d.])\d[\d.,]* ?(?:lm|lumens?|l|w|ma)(?![a-z])", re.IGNORECASE)


@lru_cache(maxsize=65_536)
def family_of(product: Product) -> Hashable:
    """A name that gives no lumens or watts is an article number, of which only the letters tell the series."""
    series, amounts = _AMOUNT.subn("", product.name)
    beam = None
    if not amounts:
        series, beam = (
            re.sub(r"\d", "", series),
            round(4 * float(product.lumens_within(40.0)) / max(product.lumens, 1e-9)),
        )
    size = tuple(np.round(product.body_size_m[:2], 1).tolist())
    return product.maker, " ".join(series.split()), beam, product.sort, size, product.cct, product.cri


def families(products: Iterable[Product]) -> list[list[Product]]:
    """The most efficient family first, and each from its weakest step up."""
    found: dict[Hashable, list[Product]] = {}
    for product in sorted(products, key=lambda one: (one.lumens, one.file)):
        found.setdefault(family_of(product), []).append(product)
    return sorted(
        found.values(), key=lambda own: round(sum(one.watts for one in own) / sum(one.lumens for one in own), 7)
    )
