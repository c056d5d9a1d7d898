"""The colour of a light: its nominal temperature, and the shares that red, green and blue have in its lumens."""

import numpy as np

from ..arrays import LUMINANCE, Array
from .product import Product

_NOMINAL_K = (2200, 2700, 3000, 3500, 4000, 5000, 5700, 6500)
_XYZ_TO_RGB = np.array([[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]])  # Rec. 709


def channel_shares(cct: float | None) -> Array:
    """Of a black body at this temperature, or of white."""
    if not cct:
        return LUMINANCE
    kelvin = min(max(cct, 1900.0), 15_000.0)  # anything warmer lies outside Rec. 709
    # Krystek's (1985) fit to the Planckian locus, in CIE 1960 coordinates.
    u = np.polyval([1.28641212e-7, 1.54118254e-4, 0.860117757], kelvin)
    u /= np.polyval([7.08145163e-7, 8.42420235e-4, 1], kelvin)
    v = np.polyval([4.20481691e-8, 4.22806245e-5, 0.317398726], kelvin)
    v /= np.polyval([1.61456053e-7, -2.89741816e-5, 1], kelvin)
    shares = LUMINANCE * np.maximum(_XYZ_TO_RGB @ [3 * u, 2 * v, 4 - u - 10 * v], 0)
    return shares / shares.sum()


def colour_of(product: Product) -> int | None:
    """The nominal temperature, since a file may give the one that was measured."""
    cct = product.cct
    return min(_NOMINAL_K, key=lambda kelvin: abs(kelvin - cct)) if cct else None
