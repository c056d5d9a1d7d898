"""What sort of luminaire a product is: its kind, how it is mounted, and the colour of its light."""

from collections.abc import Sequence
from typing import Literal, get_args

from ..language import phrase

Kind = Literal["panel", "downlight", "linear", "spot", "wall_washer", "high_bay", "flood", "emergency", "other"]
Mounting = Literal["recessed", "surface", "pendant", "track", "wall", "pole", "standing"]
# What a product is besides its kind: a light source, a kit that needs a housing, proof against splashes and dust,
# or against balls;
TRAITS = ("led", "kit", "sealed", "ball_proof")
# and what it is made for, where that is not general lighting or says more than its kind does.
PURPOSES = (
    "bedhead",
    "mirror",
    "strip",
    "pendant",
    "sconce",
    "bulkhead",
    "examination",
    "picture",
    "floor_lamp",
    "desk_lamp",
    "bedside",
    "canopy",
)
FEATURES = (*TRAITS, *PURPOSES)
KINDS: tuple[str, ...] = get_args(Kind)
MOUNTINGS: tuple[str, ...] = get_args(Mounting)

CCT_RANGE = (1500.0, 20_000.0)  # kelvin
CRI_RANGE = (0.0, 100.0)

KIND_NAMES = {
    "panel": phrase("a panel"),
    "downlight": phrase("a downlight"),
    "linear": phrase("a linear luminaire"),
    "spot": phrase("a spotlight"),
    "wall_washer": phrase("a wall washer"),
    "high_bay": phrase("a high bay"),
    "flood": phrase("a floodlight or outdoor luminaire"),
    "emergency": phrase("an emergency luminaire"),
    "other": phrase("a special-purpose luminaire"),
}

_WORDS = (
    *(phrase("panel"), phrase("downlight"), phrase("linear"), phrase("spot"), phrase("wall washer")),
    *(phrase("high bay"), phrase("flood"), phrase("emergency"), phrase("other")),
    *(phrase("bedhead"), phrase("mirror"), phrase("strip"), phrase("sconce"), phrase("bulkhead")),
    *(phrase("recessed"), phrase("surface"), phrase("pendant"), phrase("track"), phrase("wall"), phrase("pole")),
    *(phrase("standing"), phrase("examination"), phrase("picture"), phrase("floor lamp"), phrase("desk lamp")),
    *(phrase("bedside"), phrase("canopy")),
)


def word_for(key: str) -> str:
    """A kind, a purpose or a mounting, so that it can be translated."""
    word = key.replace("_", " ")
    return _WORDS[_WORDS.index(word)] if word in _WORDS else word


def in_words(kind: str | None, mountings: Sequence[str], cct: float | None, cri: float | None) -> str:
    """Such as "panel, recessed or surface, 4000 K, CRI 80"."""
    said = [(kind or "unknown kind").replace("_", " "), " or ".join(mountings)]
    return ", ".join(filter(None, [*said, f"{cct:.0f} K" if cct else "", f"CRI {cri:.0f}" if cri else ""]))
