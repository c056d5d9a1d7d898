"""What sort of luminaire a product is: its kind, how it is mounted, and the colour of its light."""

from collections.abc import Sequence
from typing import Literal, get_args

Kind = Literal["panel", "downlight", "linear", "spot", "wall_washer", "high_bay", "flood", "emergency", "other"]
Mounting = Literal["recessed", "surface", "pendant", "track", "wall", "pole"]
# What a product is besides its kind: a light source, a kit that needs a housing, proof against splashes and dust,
# or against balls;
TRAITS = ("led", "kit", "sealed", "ball_proof")
# and what it is made for, where that is not general lighting or says more than its kind does.
PURPOSES = ("bedhead", "mirror", "strip", "pendant", "sconce", "bulkhead")
FEATURES = (*TRAITS, *PURPOSES)
KINDS: tuple[str, ...] = get_args(Kind)
MOUNTINGS: tuple[str, ...] = get_args(Mounting)

CCT_RANGE = (1500.0, 20_000.0)  # kelvin
CRI_RANGE = (0.0, 100.0)

KIND_NAMES = {
    "panel": "a panel",
    "downlight": "a downlight",
    "linear": "a linear luminaire",
    "spot": "a spotlight",
    "wall_washer": "a wall washer",
    "high_bay": "a high bay",
    "flood": "a floodlight or outdoor luminaire",
    "emergency": "an emergency luminaire",
    "other": "a special-purpose luminaire",
}


def in_words(kind: str | None, mountings: Sequence[str], cct: float | None, cri: float | None) -> str:
    """Such as "panel, recessed or surface, 4000 K, CRI 80"."""
    said = [(kind or "unknown kind").replace("_", " "), " or ".join(mountings)]
    return ", ".join(filter(None, [*said, f"{cct:.0f} K" if cct else "", f"CRI {cri:.0f}" if cri else ""]))
