"""Putting what the user knows better in place of what a photometric file says."""

from collections.abc import Iterable
from dataclasses import replace

from ...photometry.names import numbered, split_number
from ...photometry.product import Product
from ..brief import Correction


def corrected(products: Iterable[Product], corrections: Iterable[Correction]) -> list[Product]:
    """Later corrections override earlier ones, key by key. Correcting twice changes nothing more."""
    by_file: dict[str, list[Correction]] = {}
    for correction in corrections:
        by_file.setdefault(numbered(*split_number(correction.file)), []).append(correction)
    answer = []
    for product in products:
        for correction in by_file.get(product.file, ()):
            product = _corrected(product, correction)
        answer.append(product)
    return answer


def _corrected(product: Product, correction: Correction) -> Product:
    if correction.lumens is not None and product.lumens > 0:
        candela = product.candela * (correction.lumens / product.lumens)
        warnings = tuple(warning for warning in product.warnings if warning != product.contradiction)
        product = replace(product, candela=candela, warnings=warnings, contradiction="")
    if correction.mounting is not None:
        product = replace(product, mounting=correction.mounting, mountings=frozenset({correction.mounting}))
    given = {key: getattr(correction, key) for key in ("watts", "kind", "cct", "cri", "emergency_share")}
    if correction.emergency_lumens is not None and product.lumens > 0:
        given["emergency_share"] = min(correction.emergency_lumens / product.lumens, 1.0)
    return replace(product, **{key: value for key, value in given.items() if value is not None})
