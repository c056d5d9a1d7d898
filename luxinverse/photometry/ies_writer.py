"""Writing IES LM-63-2002 files with absolute Type C photometry."""

import textwrap
import unicodedata
from collections.abc import Iterable

import numpy as np

from ..arrays import Array
from .fields import label
from .product import Product
from .sphere import Table

_GUARD = 0.01  # degrees


def write_ies(luminaire: Product) -> str:
    """The same light over the whole sphere, tabulated so that Cycles reads it rightly.

    Cycles interpolates with cubics, which follow our straight lines only where the angles are close. Before
    Blender 5 it also reads the intervals beside C0 and before gamma 180 too high, so those are made tiny.
    """
    c = np.union1d(_subdivided(luminaire.c_angles, 5.0), [_GUARD, 360 - _GUARD])
    gamma = np.union1d(_subdivided(luminaire.gamma_angles, 2.5), [180 - _GUARD])
    return format_ies(luminaire, Table(c, gamma, luminaire.intensity(c[:, None], gamma)))


def format_ies(luminaire: Product, table: Table) -> str:
    """A file with the luminaire's names, size and power, and this table, which may use a symmetry."""
    length, width, height = luminaire.luminous_size_m
    if luminaire.luminous_form == "tube":
        length, width, height = (length, -width, -height) if length >= width else (-length, width, -height)
    elif luminaire.round or luminaire.luminous_form == "ball":
        length, width, height = -length, -width, -height if luminaire.luminous_form == "ball" else height
    keywords = {
        "TEST": "",
        "TESTLAB": "",
        "ISSUEDATE": "",
        "MANUFAC": luminaire.maker,
        "LUMCAT": luminaire.name,
        "LUMINAIRE": luminaire.description,
        **_trait_keywords(luminaire),
    }
    lines = [
        "IESNA:LM-63-2002",
        *(_keyword(keyword, value) for keyword, value in keywords.items()),
        "TILT=NONE",
        _row([1, -1, 1, len(table.gamma_angles), len(table.c_angles), 1, 2, width, length, height]),
        _row([1, 1, luminaire.watts]),
        _row(table.gamma_angles, digits=9),
        _row(table.c_angles, digits=9),
        *map(_row, table.candela.tolist()),
    ]
    return "\n".join(lines) + "\n"


def _trait_keywords(luminaire: Product) -> dict[str, str]:
    """The standard leaves keywords that start with an underscore to their writer."""
    keywords = {
        "_KIND": luminaire.kind,
        "_MOUNTING": ", ".join(luminaire.usual_mountings),
        "_CCT": luminaire.cct and f"{luminaire.cct:g}K",
        "_CRI": luminaire.cri and f"{luminaire.cri:g}",
        "_FEATURES": ", ".join(sorted(luminaire.features)),
    }
    return {keyword: value for keyword, value in keywords.items() if value}


def _subdivided(angles: Array, widest: float) -> Array:
    pieces = np.ceil(np.diff(angles) / widest - 1e-9).astype(int)
    steps = np.append(0, np.cumsum(np.maximum(pieces, 1)))
    return np.interp(np.arange(steps[-1] + 1), steps, angles).round(6)


def _keyword(keyword: str, value: str) -> str:
    """ASCII, as the standard asks. Readers look for "TILT=" anywhere, so no value may hold it."""
    plain = unicodedata.normalize("NFKD", label(value)).encode("ascii", "ignore").decode()
    return f"[{keyword}] " + "\n[MORE] ".join(textwrap.wrap(plain.replace("=", ":"), 100)) if plain else f"[{keyword}]"


def _row(values: Iterable[float], digits: int = 7) -> str:
    words = [f"{value + 0.0:.{digits}g}" for value in values]
    return "\n".join(" ".join(words[start : start + 16]) for start in range(0, len(words), 16))
