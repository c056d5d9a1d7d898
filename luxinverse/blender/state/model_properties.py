"""What the model was made from, at `scene.luxinverse.model`: the storeys raised from drawings, and drawn rooms.

Saved files depend on these names, on the defaults and on the order of enum items: only ever add to them.
"""

# mypy: disable-error-code="valid-type"

from collections.abc import Callable
from functools import lru_cache
from typing import Any, ClassVar

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...plan.settings import HEIGHTS_M, USUAL_HEIGHT_M
from .background import redraw
from .declare import completed, length
from .source_properties import LuxinverseSource

GUESS = "guess"
UNITS = {"mm": "Millimetres", "cm": "Centimetres", "dm": "Decimetres", "m": "Metres", "in": "Inches", "ft": "Feet"}
ROLES = [
    (GUESS, "As Guessed", "Let the layer's name and what is drawn on it decide"),
    ("walls", "Walls", "Its lines bound the rooms"),
    ("doors", "Doors", "It holds door leaves and swings"),
    ("windows", "Windows", "It holds windows and glazed walls"),
    ("labels", "Labels", "Its texts name the rooms"),
    ("furniture", "Furniture", "It holds furniture and fittings"),
    ("ignored", "Ignored", "Nothing on it is part of the model"),
]


def _redraw(_owner: Any, context: Any) -> None:
    redraw(context, views=True)


on_storey_picked: list[Callable[[Any], None]] = []  # each is given the context


def _show_storey(_model: Any, context: Any) -> None:
    for show in on_storey_picked:
        show(context)


class LuxinverseLayer(bpy.types.PropertyGroup):
    name: StringProperty(description="The layer's name in the drawing")
    taken_for: StringProperty(description="What it was taken for when the drawing was last read")
    entities: IntProperty(description="How many things are drawn on it")
    role: EnumProperty(name="Role", description="What the layer holds", items=ROLES)


class LuxinverseDrawing(bpy.types.PropertyGroup):
    name: StringProperty(description="Its title on the sheet")
    within: StringProperty(description="Opposite corners round it, in the drawing's unit, as JSON")
    rooms: IntProperty(description="How many rooms were found in it")
    used: BoolProperty(description="Whether the storey was raised from it")


@lru_cache(maxsize=64)  # Blender does not hold on to the texts of a menu that is made on demand
def _drawing_items(drawings: tuple[tuple[str, int, bool], ...]) -> list[tuple[str, str, str]]:
    used = [name for name, _, is_used in drawings if is_used]
    guess = f"{used[0]}?" if len(used) == 1 else f"{len(used)} Plans Side by Side?" if used else "As Guessed"
    return [(GUESS, guess, "Let the reader choose")] + [
        (
            str(number),
            f"{name} ({rooms} room{'s' * (rooms != 1)})",
            "Only this one, counted from the left",
        )
        for number, (name, rooms, _) in enumerate(drawings, 1)
    ]


def _drawings(plan: Any, _context: Any) -> list[tuple[str, str, str]]:
    return _drawing_items(tuple((one.name, one.rooms, one.used and not plan.within) for one in plan.drawings))


def _drawing_number(plan: Any) -> int:
    return next((number for number, one in enumerate(plan.drawings, 1) if one.within == plan.within), 0)


def _choose_drawing(plan: Any, number: int) -> None:
    plan.within = plan.drawings[number - 1].within if number else ""


@completed
class LuxinversePlan(bpy.types.PropertyGroup):
    OPTIONAL: ClassVar = {
        "height": "Give the height of the ceilings yourself",
        "level": "Give the floor's level yourself, and do not stack it on the storey before",
        "shift": "Say yourself how far the drawing is moved, and do not line it up with the storey before",
    }

    name: StringProperty(name="Storey", description="The storey's name")
    source: PointerProperty(type=LuxinverseSource, description="The DXF or DWG file")
    unit: EnumProperty(
        name="Unit",
        description="What one unit of the drawing is",
        items=[
            (GUESS, "As Guessed", "Work it out from the doors, the walls and the labels"),
            *((key, name, f"The drawing is in {name.lower()}") for key, name in UNITS.items()),
        ],
    )
    within: StringProperty(description="That of the chosen drawing, or empty. To change it, set `drawing`")
    drawing: EnumProperty(
        name="Drawing",
        description="Which drawing of the sheet is this storey",
        items=_drawings,
        get=_drawing_number,
        set=_choose_drawing,
    )
    height_m: length("Height", "From the floor to the ceiling", USUAL_HEIGHT_M, soft_min=HEIGHTS_M[0])
    level_m: FloatProperty(name="Floor Level", description="The level of the storey's floor")
    shift_m: FloatVectorProperty(name="Shift", description="How far the drawing is moved along X and Y", size=2)
    raised: BoolProperty(
        name="Raise Its Rooms",
        description="Untick to keep the drawing alone, and trace the rooms over it",
        default=True,
    )
    layers: CollectionProperty(type=LuxinverseLayer, description="The drawing's layers")
    active_layer: IntProperty(name="Layer", description="The layer that is lit up", default=-1, update=_redraw)
    drawings: CollectionProperty(type=LuxinverseDrawing, description="The drawings on the sheet")
    collection: PointerProperty(type=bpy.types.Collection, description="What was raised from it")
    listed: StringProperty(description="The patterns on layers that a brief file gave, as JSON")
    made: StringProperty(description="What it was last raised with, and where it came to lie, as JSON")
    notes: StringProperty(description="What was guessed, one sentence a line")
    refusal: StringProperty(description="Why it has no rooms, or empty")


class LuxinverseDrawnRoom(bpy.types.PropertyGroup):
    name: StringProperty(description="The name that it was drawn with")
    outline: StringProperty(description="Its corners in metres, as JSON")
    level_m: FloatProperty(description="The level of its floor, in metres")
    height_m: FloatProperty(description="From the floor to the ceiling, in metres")
    walls: BoolProperty(description="Whether it has walls of its own")
    floor: BoolProperty(description="Whether it has a floor of its own")
    ceiling: BoolProperty(description="Whether it has a ceiling of its own")
    space: BoolProperty(description="Whether it has a space. In a model with none, one would hide the other rooms")
    collection: PointerProperty(type=bpy.types.Collection, description="What was built of it")
    made: StringProperty(description="A checksum of what was built")


class LuxinverseModel(bpy.types.PropertyGroup):
    plans: CollectionProperty(type=LuxinversePlan, description="The storeys raised from drawings, from the lowest up")
    active_plan: IntProperty(
        name="Storey", description="The storey whose settings are shown", min=0, update=_show_storey
    )
    drawn: CollectionProperty(type=LuxinverseDrawnRoom, description="The rooms that were drawn")
    notes: StringProperty(description="What opening the IFC files had to say, one warning a line")
    lacks_ceilings: BoolProperty(description="Whether the last search for rooms met walled floors with no ceiling")


CLASSES = (LuxinverseLayer, LuxinverseDrawing, LuxinversePlan, LuxinverseDrawnRoom, LuxinverseModel)
