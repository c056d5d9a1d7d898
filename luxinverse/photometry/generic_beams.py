"""The shapes of the generic range's beams. Those for walls hang plumb, and throw their light towards C90."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array

# Relative intensity towards C and gamma in radians.
Shape = Callable[[Array, Array], Array]


def _cosine(gamma: Array, beam: float = 120.0) -> Array:
    """The power of the cosine that has fallen to a half at the edge of a beam this many degrees wide."""
    return np.maximum(np.cos(gamma), 0.0) ** (np.log(0.5) / np.log(np.cos(np.radians(beam / 2))))


def _shielded(gamma: Array, cut_off: float, leak: float) -> Array:
    """The share of the light that a louvre or reflector lets out, which falls about the cut-off angle."""
    return leak + (1 - leak) / (1 + np.exp((np.degrees(gamma) - cut_off) / 4))


def opal(c: Array, gamma: Array) -> Array:
    return _cosine(gamma, 114)


def set_back(c: Array, gamma: Array) -> Array:
    """An opal strip behind a lip, which hides it from eyes at about its own height."""
    return _cosine(gamma, 135) * _shielded(gamma, 68, 0.01)


def microprism(c: Array, gamma: Array) -> Array:
    return _cosine(gamma) * _shielded(gamma, 47, 0.2)


def louvre(c: Array, gamma: Array) -> Array:
    wings = 1 + 0.5 * np.sin(c) ** 2 * np.sin(2 * gamma) ** 2
    return _cosine(gamma) * wings * _shielded(gamma, 46, 0.004)


def batwing(c: Array, gamma: Array) -> Array:
    wings = 1 + 1.3 * np.sin(c) ** 2 * np.exp(-(((np.degrees(gamma) - 38) / 16) ** 2)) * np.tanh(4 * gamma)
    return _cosine(gamma) * wings * _shielded(gamma, 58, 0.08)


def aisle(c: Array, gamma: Array) -> Array:
    """Wide along C0, and drawn in across it, so that the light reaches down between racks."""
    aside = np.arcsin(np.abs(np.sin(gamma) * np.sin(c)))
    return _cosine(gamma) * _shielded(gamma, 58, 0.04) * _shielded(aside, 40, 0.15)


def reflector(cut_off: float) -> Shape:
    return lambda c, gamma: _cosine(gamma) * _shielded(gamma, cut_off, 0.002)


def beam(degrees: float, spill: float) -> Shape:
    return lambda c, gamma: _cosine(gamma, degrees) + spill * _cosine(gamma, 70)


def snooted(c: Array, gamma: Array) -> Array:
    return _cosine(gamma, 40) * _shielded(gamma, 20, 0.0)


def wall_washer(c: Array, gamma: Array) -> Array:
    """Throws its light towards C90, at right angles to its length."""
    along, across, down = np.sin(gamma) * np.cos(c), np.sin(gamma) * np.sin(c), np.cos(gamma)
    lobe = np.exp(-(((np.degrees(np.arctan2(across, down)) - 28) / 26) ** 2))
    return _cosine(gamma) * (0.08 + lobe * (1 - along**2))


def board_light(c: Array, gamma: Array) -> Array:
    return wall_washer(c, gamma) * _shielded(gamma, 58, 0.02)


def area(c: Array, gamma: Array) -> Array:
    """Throws its light far out on every side, and none upwards."""
    return _throw(gamma, 62) * (1 + 0.2 * np.sin(2 * c) ** 2 * np.sin(gamma) ** 2)


def road(c: Array, gamma: Array) -> Array:
    """Throws its light along C0 and C180, and forwards to C90 rather than behind the pole."""
    along, across = np.sin(gamma) * np.cos(c), np.sin(gamma) * np.sin(c)
    return _throw(gamma, 66) * (0.5 + along**2) * (0.12 + np.exp(-(((across - 0.3) / 0.45) ** 2)))


def _throw(gamma: Array, peak: float) -> Array:
    rise = 1 / np.cos(np.minimum(gamma, np.radians(peak))) ** 2
    return rise * _shielded(gamma, peak + 6, 0.0) * np.clip(8 * np.cos(gamma), 0, 1)


def pendant(uplight: float) -> Shape:
    return lambda c, gamma: louvre(c, gamma) + uplight * batwing(c, np.pi - gamma)


def glowing(c: Array, gamma: Array) -> Array:
    """An opal body that stands proud of its surface, and puts a halo on it."""
    return _cosine(gamma, 112) + 0.075 * np.sin(gamma) ** 4


def prismatic(c: Array, gamma: Array) -> Array:
    return _cosine(gamma) * _shielded(gamma, 54, 0.25)


def shade(cut_off: float, uplight: float) -> Shape:
    """A lamp deep in a shade, which lets a little out at the top."""
    return lambda c, gamma: _cosine(gamma, 140) * _shielded(gamma, cut_off, 0.02) + uplight * _cosine(np.pi - gamma)


def bedhead(c: Array, gamma: Array) -> Array:
    """Forward and down to read by, shielded from the bed opposite and from the bedside; and up, for the room."""
    aside = np.arcsin(np.abs(np.sin(gamma) * np.cos(c)))
    reading = _lobe(c, gamma, 44, 32) * _shielded(gamma, 58, 0.003) * _shielded(aside, 42, 0.01)
    return 1.1 * reading + _lobe(c, gamma, 145, 34)


def mirror(c: Array, gamma: Array) -> Array:
    return _lobe(c, gamma, 48, 52) + 0.3 * _lobe(c, gamma, 135, 45)


def hooded_mirror(c: Array, gamma: Array) -> Array:
    """On the basin and on the face of whoever stands at it, and not in the eyes of anyone across the room."""
    return _lobe(c, gamma, 18, 38) * _shielded(gamma, 52, 0.02) + 0.15 * _lobe(c, gamma, 160, 30)


def desk(c: Array, gamma: Array) -> Array:
    """Evens the light along a desk that runs along C0, and keeps it out of the sitter's eyes."""
    aside = np.arcsin(np.abs(np.sin(gamma) * np.sin(c)))
    return _evened(gamma, 62) ** 0.9 * _shielded(aside, 48, 0.02)


def picture(c: Array, gamma: Array) -> Array:
    """Down from the end of its arm, and hooded towards the room."""
    return _lobe(c, gamma, 0, 30) * _shielded(gamma, 55, 0.0)


def bedside(c: Array, gamma: Array) -> Array:
    """On the book, with a glow from the top of its shade."""
    return _lobe(c, gamma, 32, 36) + 0.3 * _lobe(c, gamma, 160, 36)


def sconce(c: Array, gamma: Array) -> Array:
    return _lobe(c, gamma, 22, 36) + 0.8 * _lobe(c, gamma, 158, 36) + 0.08 * _lobe(c, gamma, 90, 50)


def _lobe(c: Array, gamma: Array, at: float, width: float) -> Array:
    """A sheet of light along C0, so many degrees from straight down towards C90."""
    along, across = np.sin(gamma) * np.cos(c), np.sin(gamma) * np.sin(c)
    off = (np.degrees(np.arctan2(across, np.cos(gamma))) - at + 180) % 360 - 180
    return np.exp(-((off / width) ** 2)) * (1 - along**2)


def open_area_lens(reach: float) -> Shape:
    """Evens the light on a floor out to so many degrees from straight down."""
    return lambda c, gamma: _evened(gamma, reach) + 0 * c


def escape_route_lens(c: Array, gamma: Array) -> Array:
    """Evens the light on a strip of floor that runs along C0 and C180."""
    down = np.maximum(np.cos(gamma), 1e-3)
    aside = np.sin(gamma) * np.abs(np.sin(c)) / down  # on the floor, over the height
    return _evened(gamma, 73) * (0.01 + np.exp(-((aside / 0.5) ** 4)))


def _evened(gamma: Array, reach: float) -> Array:
    rise = 1 / np.cos(np.minimum(gamma, np.radians(reach))) ** 2.6
    return rise / (1 + np.exp((np.degrees(gamma) - reach - 2) / 1.5)) * np.clip(8 * np.cos(gamma), 0, 1)
