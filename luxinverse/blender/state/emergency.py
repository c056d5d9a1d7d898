"""The brief's [emergency] as it is kept in a scene. Its exits, routes and other places are objects.

Saved files depend on these names, on the defaults and on the numbers of enum items: only ever add to them.
"""

# mypy: disable-error-code="valid-type"

import zlib
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, FloatProperty

from ...design.brief import Emergency
from ...design.standards.emergency import EMERGENCY_STANDARDS
from ..write import escape_marks
from . import sources, values
from .source_properties import LuxinverseSource

PLAIN = ("standard", "luminaires", "lumens", "share")


def _ticked(own: Any, _context: Any) -> None:
    """The button that leads back from its view goes with the tick."""
    if not own.enabled and (chosen := own.id_data.luxinverse.daylight).view == "emergency":
        chosen.view = "electric"


class LuxinverseEmergency(bpy.types.PropertyGroup):
    enabled: BoolProperty(
        name="Emergency lighting",
        description="Find the ways out, and light and sign them, in every run",
        update=_ticked,
    )
    standard: EnumProperty(
        name="Standard",
        description="What the emergency lighting is judged to",
        items=[  # numbered by name, so that the order of the standards' file is of no account
            (name, name, f"At least {one.route:g} lx on escape routes", zlib.crc32(name.encode()) % 2**20)
            for name, one in EMERGENCY_STANDARDS.items()
        ],
        default="EN 1838:2024",
    )
    luminaires: EnumProperty(
        name="Luminaires",
        description="What gives light when the mains fail",
        items=[
            ("dedicated", "Dedicated", "Luminaires of their own, which are dark while the mains are on"),
            ("general", "General", "Emergency versions of the general luminaires, and dedicated ones where needed"),
        ],
    )
    lumens: FloatProperty(
        name="Emergency Flux (lm)",
        description="What a general luminaire gives when the mains fail, unless its product says",
        default=400,
        min=0.1,
        max=10_000_000,
        soft_max=2000,
        step=1000,
        precision=0,
    )
    use_share: BoolProperty(name="Set", description="Give the emergency flux as a share of the normal light")
    share: FloatProperty(
        name="Share",
        description="Share of its normal light that a general luminaire gives when the mains fail",
        default=0.1,
        min=0.001,
        max=1,
        step=1,
    )
    catalogue: CollectionProperty(
        type=LuxinverseSource, description="Photometric files, folders and zips of emergency luminaires"
    )


def read(own: Any) -> Emergency | None:
    if not own.enabled:
        return None
    return Emergency(catalogue=sources.catalogue(own), **values.read(own, PLAIN), **escape_marks.read(own.id_data))


def write(own: Any, asked: Emergency | None) -> None:
    given = asked or Emergency()
    values.write(own, vars(given), PLAIN)
    own.enabled = asked is not None
    own.catalogue.clear()
    for path in given.catalogue:
        own.catalogue.add().path = path
    escape_marks.write(own.id_data, vars(given))


CLASSES = (LuxinverseEmergency,)
