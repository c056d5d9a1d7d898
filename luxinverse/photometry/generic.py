"""The generic range: invented luminaires of the usual kinds, for designing before a maker is chosen.

`python -m luxinverse.photometry.generic` writes the files of assets/generic.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Vector
from ..files import assets_folder, replacing
from . import generic_beams as beams
from .ies_writer import format_ies
from .product import Product
from .sphere import Symmetry, Table, from_type_c


@dataclass(frozen=True)
class _Family:
    name: str
    description: str
    shape: beams.Shape
    symmetry: Symmetry
    size_m: Vector  # rotationally symmetric families are round
    efficacy: float  # lm/W at the lowest output; it falls as the diodes are driven harder
    lumens: tuple[int, ...]
    gamma_step: float = 2.5
    c_step: float = 15.0  # of a beam that is symmetric about both planes
    extras: str = ""  # that its name tells of, and that are off in the normal scene


def _round(
    name: str, description: str, shape: beams.Shape, across_m: float, efficacy: float, lumens: tuple[int, ...]
) -> _Family:
    return _Family(name, description, shape, "rotational", (across_m, across_m, 0), efficacy, lumens)


_BATTENS = (1500, 2100, 2900, 4000, 5400)
_SQUARE, _OBLONG = (0.56, 0.56, 0.0), (1.16, 0.26, 0.0)
_PANELS = (2000, 2500, 3000, 3500, 4000, 4800)
_HALL = (8000, 11000, 15000, 20000)
_HALL_ROWS = (6000, 8000, 11000, 15000, 20000)
_DESKS = (250, 350, 480, 650, 900)
_POLES = (2000, 4000, 7000, 12000)
_FAMILIES = (
    _Family("panel 600 opal", "Recessed panel, opal diffuser", beams.opal, "both", _SQUARE, 135, (*_PANELS, 6000)),
    _Family("panel 1200 opal", "Recessed panel, opal diffuser", beams.opal, "both", _OBLONG, 135, _PANELS[2::2]),
    _Family("panel 600 low-glare", "Office panel, microprisms", beams.microprism, "both", _SQUARE, 130, _PANELS),
    _Family("panel 1200 low-glare", "Office panel, microprisms", beams.microprism, "both", _OBLONG, 130, _PANELS[1:5]),
    _Family("office louvre 600", "Recessed office luminaire, louvre", beams.louvre, "both", _SQUARE, 128, _PANELS),
    _Family("linear opal", "Linear, opal diffuser", beams.opal, "both", (1.2, 0.06, 0), 125, (1500, 2500, 4000, 6000)),
    _Family("linear low-glare", "Linear, louvre", beams.louvre, "both", (1.2, 0.08, 0), 125, (1500, 2200, 3000, 3800)),
    _Family("linear prismatic", "Linear, microprisms", beams.prismatic, "both", (1.2, 0.12, 0), 124, _BATTENS[:4], 5),
    _Family("batwing", "Linear, batwing lens", beams.batwing, "both", (1.5, 0.07, 0), 150, (3000, 4500, 6500, 9000)),
    _Family(
        "wall washer",
        "Linear wall washer, throws towards C90",
        beams.wall_washer,
        "C90-C270",
        (0.6, 0.06, 0),
        105,
        (800, 1500, 2500, 4000),
    ),
    _Family(
        "asymmetric linear",
        "Louvred wall washer for boards and shelves",
        beams.board_light,
        "C90-C270",
        (1.2, 0.15, 0),
        115,
        (1500, 2200, 3000, 4000),
    ),
    _Family(
        "pendant 30 up",
        "Direct/indirect pendant, 30 % uplight",
        beams.pendant(0.29),
        "both",
        (1.2, 0.12, 0),
        135,
        (3000, 4000, 5200, 6500),
        5,
    ),
    _Family(
        "pendant 60 up",
        "Direct/indirect pendant, 60 % uplight",
        beams.pendant(1.0),
        "both",
        (1.2, 0.12, 0),
        140,
        (4000, 5500, 7000, 9000),
        5,
    ),
    _Family(
        "downlight opal",
        "Downlight, opal diffuser",
        beams.opal,
        "rotational",
        (0.15, 0.15, 0),
        110,
        (600, 1000, 1500, 2200),
    ),
    _Family(
        "downlight low-glare",
        "Downlight, deep reflector",
        beams.reflector(38),
        "rotational",
        (0.18, 0.18, 0),
        120,
        (700, 1100, 1600, 2200, 3000),
    ),
    _Family(
        "spot 8",
        "Spotlight, 8 degree beam",
        beams.beam(8, 0.002),
        "rotational",
        (0.07, 0.07, 0),
        70,
        (250, 500, 1000),
        0.5,
    ),
    _Family(
        "spot 15",
        "Spotlight, 15 degree beam",
        beams.beam(15, 0.005),
        "rotational",
        (0.07, 0.07, 0),
        85,
        (400, 800, 1600),
        1,
    ),
    _Family(
        "spot 24",
        "Spotlight, 24 degree beam",
        beams.beam(24, 0.01),
        "rotational",
        (0.07, 0.07, 0),
        95,
        (500, 1000, 2000),
        1,
    ),
    _Family(
        "spot 36",
        "Spotlight, 36 degree beam",
        beams.beam(36, 0.01),
        "rotational",
        (0.07, 0.07, 0),
        100,
        (500, 1000, 2000, 3000),
        1,
    ),
    _Family(
        "high bay 60",
        "High bay, 60 degree beam",
        beams.beam(60, 0.0),
        "rotational",
        (0.3, 0.3, 0),
        155,
        (10000, 15000, 22000, 30000),
    ),
    _Family(
        "high bay 90",
        "High bay, 90 degree beam",
        beams.reflector(50),
        "rotational",
        (0.3, 0.3, 0),
        160,
        (10000, 15000, 22000, 30000),
    ),
    _Family("high bay linear", "High bay, aisle optic", beams.aisle, "both", (1.2, 0.14, 0), 158, _HALL_ROWS, 5),
    _Family("high bay linear shielded", "High bay, louvre", beams.louvre, "both", (1.25, 0.3, 0), 146, _HALL_ROWS, 5),
    _Family("pole area", "Pole-top luminaire, all-round optic", beams.area, "both", (0.3, 0.3, 0), 135, _POLES),
    _Family("pole road", "Road luminaire, throws towards C90", beams.road, "C90-C270", (0.2, 0.3, 0), 135, _POLES),
    _Family("wall light opal", "Wall light, opal diffuser", beams.opal, "both", (0.6, 0.1, 0), 115, (600, 1200, 2000)),
    _round("downlight wide", "Downlight, microprisms", beams.prismatic, 0.22, 122, (800, 1100, 1500, 2000, 2700)),
    _round("small downlight", "Small downlight, set-back lens", beams.reflector(44), 0.09, 100, (350, 500, 700, 950)),
    _round(
        "surface downlight", "Surface cylinder, reflector", beams.reflector(46), 0.16, 104, (450, 700, 1100, 1600, 2400)
    ),
    _round(
        "sealed downlight", "Downlight, IP65, frosted glass", beams.prismatic, 0.13, 100, (400, 600, 900, 1300, 1900)
    ),
    _round(
        "bulkhead",
        "Round ceiling or wall light, IP54, opal",
        beams.glowing,
        0.36,
        135,
        (800, 1200, 1600, 2000, 2500, 3000),
    ),
    _round("spot snooted", "Shop spotlight, deep snoot", beams.snooted, 0.11, 108, (600, 1000, 1500, 2200)),
    _round("spot wide", "Shop spotlight, 55 degree flood", beams.beam(55, 0.0), 0.14, 90, (600, 1000, 1500)),
    _round("spot louvred", "Shop spotlight, honeycomb louvre", beams.snooted, 0.18, 112, (1000, 1500, 2200)),
    _round("small pendant", "Small pendant, metal cone", beams.shade(40, 0.03), 0.14, 90, (250, 400, 600, 900)),
    _round(
        "dome pendant", "Decorative pendant, dome shade", beams.shade(52, 0.2), 0.4, 95, (400, 600, 900, 1300, 1900)
    ),
    _Family(
        "sealed panel 600", "Recessed panel, IP65, prisms", beams.prismatic, "both", _SQUARE, 124, (*_PANELS[1:], 5600)
    ),
    _Family("sealed batten", "Batten, IP65, opal", beams.glowing, "both", (1.25, 0.11, 0.04), 140, _BATTENS, 5),
    _Family(
        "sealed batten prismatic", "Batten, IP65, prisms", beams.prismatic, "both", (1.25, 0.12, 0), 134, _BATTENS, 5
    ),
    _Family(
        "sports hall ball-proof", "Ball-proof luminaire, louvre", beams.louvre, "both", (1.25, 0.35, 0), 145, _HALL, 5
    ),
    _Family(
        "strip 500 IP65", "Under-cabinet strip", beams.set_back, "both", (0.5, 0.03, 0), 105, (200, 300, 450, 700), 5
    ),
    _Family(
        "strip 1000 IP65",
        "Under-cabinet strip",
        beams.set_back,
        "both",
        (1, 0.03, 0),
        105,
        (400, 600, 900, 1400, 2100),
        5,
    ),
    _Family(
        "bedhead unit",
        "Bedhead unit, up and down",
        beams.bedhead,
        "C90-C270",
        (1, 0.16, 0),
        125,
        (1500, 1800, 2200, 2800, 3600),
        5,
        extras=" with examination and night lights",
    ),
    _Family(
        "mirror light",
        "Mirror light, IP44, opal",
        beams.mirror,
        "C90-C270",
        (0.6, 0.07, 0.07),
        105,
        (400, 650, 1000),
        5,
    ),
    _Family(
        "mirror light hooded",
        "Mirror light, IP44, behind a hood",
        beams.hooded_mirror,
        "C90-C270",
        (0.6, 0.1, 0),
        95,
        (400, 650, 1000),
        5,
    ),
    _Family(
        "sconce",
        "Decorative wall light, up and down",
        beams.sconce,
        "C90-C270",
        (0.2, 0.1, 0.16),
        90,
        (200, 350, 600),
        5,
    ),
    _round(
        "examination light on a jointed arm", "Examination light, 25 degree beam", beams.beam(25, 0), 0.2, 80, (500,)
    ),
    _Family(
        "bedside reading light on an arm",
        "Wall light, adjustable, with a shade",
        beams.bedside,
        "C90-C270",
        (0.16, 0.16, 0),
        92,
        (200, 350, 500),
        5,
    ),
    _Family(
        "kitchen canopy light heat and grease proof",
        "Canopy light, IP65, toughened glass",
        beams.prismatic,
        "both",
        (1.0, 0.2, 0),
        120,
        (1000, 1500, 2100, 2900),
        5,
    ),
    _round("floor lamp for reading", "Floor lamp, fabric shade", beams.shade(48, 0.6), 0.32, 95, (450, 700)),
    _Family("desk lamp on an arm", "Desk lamp, wide optic", beams.desk, "both", (0.4, 0.08, 0), 100, _DESKS, 5),
    _Family("picture light", "Picture light, on an arm", beams.picture, "both", (0.5, 0.2, 0), 90, (200, 350), 5),
    _Family(
        "emergency escape route",
        "Emergency luminaire, corridor lens along C0",
        beams.escape_route_lens,
        "both",
        (0.03, 0.03, 0),
        70,
        (100, 150, 220),
        c_step=2.5,
    ),
    _round(
        "emergency open area", "Emergency luminaire, wide lens", beams.open_area_lens(66), 0.03, 70, (150, 260, 400)
    ),
    _round("emergency high ceiling", "Emergency luminaire, deep lens", beams.open_area_lens(48), 0.05, 80, (300, 700)),
    _Family(
        "emergency bulkhead", "Emergency bulkhead, IP65", beams.glowing, "both", (0.3, 0.09, 0.04), 70, (150, 400), 5
    ),
)
_CEILING = ("recessed", "surface")
# By the start of a family's name: its kind, its mountings with the usual one first, and its features.
_SORTS = {
    "panel": ("panel", _CEILING, ()),
    "office louvre": ("panel", _CEILING, ()),
    "linear": ("linear", ("surface", "pendant", "recessed"), ()),
    "batwing": ("linear", ("surface", "pendant"), ()),
    "wall washer": ("wall_washer", ("surface", "recessed", "pendant", "track"), ()),
    "asymmetric linear": ("wall_washer", ("recessed", "surface", "pendant"), ()),
    "pendant": ("linear", ("pendant",), ()),
    "downlight": ("downlight", _CEILING, ()),
    "spot": ("spot", ("track", "surface", "recessed"), ()),
    "high bay": ("high_bay", ("pendant", "surface"), ("sealed",)),
    "pole": ("flood", ("pole",), ()),
    "wall light": ("linear", ("wall",), ()),
    "small downlight": ("downlight", ("recessed",), ()),
    "surface downlight": ("downlight", ("surface",), ()),
    "sealed downlight": ("downlight", ("recessed",), ("sealed",)),
    "bulkhead": ("other", ("ceiling", "wall"), ("bulkhead", "sealed")),
    "small pendant": ("other", ("pendant",), ("pendant",)),
    "dome pendant": ("other", ("pendant",), ("pendant",)),
    "sealed panel": ("panel", _CEILING, ("sealed",)),
    "sealed batten": ("linear", ("surface", "pendant"), ("sealed",)),
    "sports hall": ("high_bay", ("surface", "pendant"), ("ball_proof",)),
    "strip": ("other", ("surface",), ("strip", "sealed")),
    "bedhead": ("other", ("wall",), ("bedhead",)),
    "bedside": ("other", ("wall",), ("bedside",)),
    "kitchen canopy": ("other", ("recessed", "surface"), ("canopy", "sealed")),
    "mirror": ("other", ("wall",), ("mirror", "sealed")),
    "sconce": ("other", ("wall",), ("sconce",)),
    "examination": ("other", ("pendant",), ("examination",)),
    "floor lamp": ("other", ("standing",), ("floor_lamp",)),
    "desk lamp": ("other", ("standing",), ("desk_lamp",)),
    "picture": ("other", ("wall",), ("picture",)),
    "emergency bulkhead": ("emergency", ("ceiling", "wall"), ("sealed",)),
    "emergency": ("emergency", _CEILING, ()),
}


class _Colour(NamedTuple):
    kelvin: int
    cri: int
    share: float  # of the efficacy at 4000 K and CRI 80: warmer and truer phosphors lose more


_NEUTRAL, _WARM, _HOMELY = _Colour(4000, 80, 1.0), _Colour(3000, 80, 0.96), _Colour(2700, 90, 0.82)
_TRUE_NEUTRAL, _TRUE_WARM = _Colour(4000, 90, 0.87), _Colour(3000, 90, 0.84)
# By the start of a family's name: the colours that it comes in besides 4000 K and CRI 80.
_COLOURS = {
    ("panel 600 low-glare", "linear low-glare"): (_WARM, _TRUE_NEUTRAL, _TRUE_WARM),
    ("linear prismatic",): (_WARM, _TRUE_WARM),
    ("panel 600 opal", "linear opal", "pendant 30", "bedhead", "sealed batten prismatic"): (_WARM,),
    ("downlight low-glare", "surface downlight", "wall washer", "asymmetric", "spot 36"): (_WARM, _HOMELY, _TRUE_WARM),
    ("spot snooted", "spot louvred", "spot wide"): (_TRUE_NEUTRAL, _TRUE_WARM),
    ("strip", "mirror"): (_WARM, _HOMELY, _TRUE_NEUTRAL),
    ("downlight opal", "downlight wide", "small", "sealed downlight", "bulkhead", "sconce"): (_WARM, _HOMELY),
    ("floor lamp", "desk lamp", "picture", "bedside"): (_WARM, _HOMELY),
    ("dome",): (_WARM, _HOMELY, _TRUE_WARM, _TRUE_NEUTRAL),
    ("examination",): (_TRUE_NEUTRAL,),
}
_LOWER_STEPS = {"small downlight": (250,), "surface downlight": (300,), "sealed downlight": (300,)}  # for small rooms
_LOWER_STEPS["batwing"] = (2200,)
_PLANES = {"rotational": np.zeros(1), "C90-C270": np.linspace(90, 270, 19)}


def generic_files() -> dict[str, str]:
    """The text of each file, by its name."""
    return dict(
        _product(family, lumens, colour)
        for family in _FAMILIES
        for colour in (_NEUTRAL, *next((own for starts, own in _COLOURS.items() if family.name.startswith(starts)), ()))
        for lumens in (*_LOWER_STEPS.get(family.name, ()), *family.lumens)
    )


def _product(family: _Family, lumens: int, colour: _Colour) -> tuple[str, str]:
    c = _PLANES.get(family.symmetry, np.arange(0, 90.1, family.c_step))
    gamma = np.arange(0, 180.1, family.gamma_step)
    shape = family.shape(*np.meshgrid(np.radians(c), np.radians(gamma), indexing="ij"))
    if shape[:, gamma > 90].max() < 1e-9:
        gamma, shape = gamma[gamma <= 90], shape[:, gamma <= 90]
    tint = "" if colour == _NEUTRAL else f" {colour.kelvin}K" + " CRI90" * (colour.cri == 90)
    name = f"Generic {family.name}{tint} {lumens} lm"
    kind, mountings, features = next(sort for start, sort in _SORTS.items() if family.name.startswith(start))
    step = lumens / family.lumens[0]  # below its usual range, a driver's own losses tell
    unscaled = Product(
        "",
        name.replace(family.name, family.name + family.extras),
        "Generic",
        round(lumens / (family.efficacy * colour.share) * step ** (0.06 if step >= 1 else -0.6), 1),
        *from_type_c(c, gamma, shape, family.symmetry, []),
        luminous_size_m=family.size_m,
        round=family.symmetry == "rotational",
        description=f"{family.description}. Generic: calculated, not a real product.",
        kind=kind,
        mounting=mountings[0],
        mountings=frozenset(mountings),
        cct=float(colour.kelvin),
        cri=float(colour.cri),
        features=frozenset({"led", *features}),
    )
    candela = (shape * lumens / unscaled.lumens).round(1)
    return name.lower().replace(" ", "_") + ".ies", format_ies(unscaled, Table(c, gamma, candela))


def _write_files() -> None:
    folder, files = assets_folder() / "generic", generic_files()
    for old in folder.glob("generic_*.ies"):
        if old.name not in files:
            old.unlink()
    for name, text in files.items():
        with replacing(folder / name) as draft:
            draft.write_bytes(text.encode("ascii"))


if __name__ == "__main__":
    _write_files()
