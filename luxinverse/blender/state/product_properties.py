"""What a mount or a room asks of its luminaires, and of the way they hang.

Saved files depend on these names, on the defaults and on the order of enum items: only ever add to them.
"""

# mypy: disable-error-code="valid-type"

from typing import Any, ClassVar

from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty

from ...photometry.traits import CCT_RANGE
from .declare import completed, length

KINDS = {
    "panel": "Flat panels and troffers",
    "downlight": "Downlights",
    "linear": "Battens and linear luminaires",
    "spot": "Spotlights and track heads",
    "wall_washer": "Wall washers",
    "high_bay": "High and low bays",
    "flood": "Floodlights and area lights",
    "emergency": "Emergency luminaires",
    "other": "Any other kind",
}
MOUNTINGS = {
    "any": "Whatever the surface can carry",
    "recessed": "Let into the ceiling",
    "surface": "Fixed to the surface",
    "pendant": "Hung from the ceiling",
    "track": "On a track",
    "wall": "On a wall",
    "pole": "On a pole",
}
CEILINGS = {
    "automatic": "As the model's names and slopes say",
    "tiles": "Tiles in a grid. Recessed luminaires take whole tiles",
    "plaster": "A closed, suspended ceiling. Luminaires can be let in anywhere",
    "slab": "Bare concrete. Nothing can be let in",
    "roof": "A pitched roof. Luminaires hang at one level",
}
KEYS = ("ceiling_type", "kinds", "mounting", "cct", "cri", "hang_at", "module_origin")


def _items(words: dict[str, str]) -> list[Any]:
    return [(key, key.replace("_", " ").title(), description) for key, description in words.items()]


@completed
class Products:
    OPTIONAL: ClassVar = {
        "cct": "Allow only these colour temperatures",
        "cri": "Require this colour rendering",
        "hang_at": "Hang the luminaires as pendants",
        "module_origin": "Say where the tiles begin. Otherwise their grid is centred",
    }

    kinds: EnumProperty(
        name="Kinds",
        description="The kinds of luminaire to choose from. With none, those that suit the room type",
        items=_items(KINDS),
        options={"ENUM_FLAG"},
    )
    mounting: EnumProperty(name="Mounting", description="How the luminaires are fixed", items=_items(MOUNTINGS))
    ceiling_type: EnumProperty(name="Ceiling", description="What the ceiling is made of", items=_items(CEILINGS))
    cct: FloatVectorProperty(
        name="Colour (K)",
        description="The lowest and the highest colour temperature, in kelvin",
        size=2,
        default=(3000, 4000),
        min=CCT_RANGE[0],
        max=CCT_RANGE[1],
        soft_min=2200,
        soft_max=6500,
        step=10000,
        precision=0,
    )
    cri: FloatProperty(
        name="CRI", description="The least colour rendering index", default=80, min=0, max=100, step=500, precision=0
    )
    hang_at_m: length("Hang At", "Pendants hang plumb, at this height above the floor", 2.4)
    module_origin_m: FloatVectorProperty(
        name="Tile Corner", description="A corner of any ceiling tile, in plan", size=2, subtype="XYZ"
    )
