"""The types of the model's own light fixtures, and what the user says of each, at `scene.luxinverse.existing`.

Saved files depend on these names, on the defaults and on the order of enum items: only ever add to them.
"""

# mypy: disable-error-code="valid-type"

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any, ClassVar

import bpy
import numpy as np
from bpy.props import CollectionProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from ...design.brief import FixtureRule
from ...design.existing.reading import asked_of, watts_named, why_left_out
from ...geometry.fixtures import StatedType
from ..read.fixtures import fixture_objects
from ..read.ifc_links import Labels
from ..read.scene import metres_per_unit
from . import sources, values
from .declare import completed
from .source_properties import LuxinverseSource

_AUTOMATIC = "automatic"
_CHOICES = ("lamp", "mounting", "facing")
_AMOUNTS = ("watts", "lumens")
_FILES = ("file", "replacement")


@completed
class LuxinverseFixtureType(bpy.types.PropertyGroup):
    OPTIONAL: ClassVar = {
        "watts": "Give the power yourself. Otherwise it is the file's, or else the model's",
        "lumens": "Give the flux yourself. Otherwise it is the file's, or else follows from the power and the lamp",
    }

    name: StringProperty(name="Type", description="Its name and its description in the model")
    count: IntProperty(description="How many the model has")
    stated_watts: FloatProperty(description="What the model says that one draws; 0 if it does not")
    left_out: StringProperty(description="Why they seem to be no part of the normal lighting")
    use: EnumProperty(
        name="They Are",
        description="What these fixtures are, and what is to become of them",
        items=[
            (_AUTOMATIC, "As Guessed", "Luminaires to replace, unless they are named like switches or exit signs"),
            ("replace", "To Replace", "Luminaires, whatever they are called"),
            ("keep", "To Keep", "Luminaires that stay in a new design"),
            ("skip", "No Luminaires", "Leave them out"),
        ],
    )
    file: PointerProperty(type=LuxinverseSource, description="Their photometric file")
    replacement: PointerProperty(type=LuxinverseSource, description="The catalogue's file that takes their place")
    watts: FloatProperty(
        name="Power (W)", description="What one draws, with its ballast", default=36, min=0.01, max=1e5, step=100
    )
    lumens: FloatProperty(
        name="Flux (lm)", description="What leaves one", default=2000, min=0.1, max=1e7, step=10_000, precision=0
    )
    lamp: EnumProperty(
        name="Lamp",
        description="It gives a generic luminaire its lumens for the watts",
        items=[
            (_AUTOMATIC, "As the Model Says", "By the type's name and properties"),
            ("led", "LED", "Diodes"),
            ("fluorescent", "Fluorescent", "Tubes"),
            ("compact_fluorescent", "Compact Fluorescent", "Folded tubes"),
            ("halogen", "Halogen", "Halogen capsules and reflector lamps"),
            ("incandescent", "Incandescent", "Filament bulbs"),
            ("discharge", "Discharge", "Metal halide, sodium or mercury"),
        ],
    )
    mounting: EnumProperty(
        name="Mounting",
        description="What carries them",
        items=[
            (_AUTOMATIC, "By Where Each Is", "By its body and the surfaces around it"),
            ("recessed", "Recessed", "Let into the ceiling"),
            ("surface", "On the Ceiling", "Fixed to it"),
            ("pendant", "Suspended", "Hanging from the ceiling"),
            ("wall", "On a Wall", "Fixed to the nearest"),
        ],
    )
    facing: EnumProperty(
        name="Facing",
        description="Where the axis of their photometry points",
        items=[
            (_AUTOMATIC, "By the Beam", "Out of a ceiling. On a wall plumb, unless the beam is a bulkhead's"),
            ("out", "Out", "Away from the ceiling or the wall"),
            ("down", "Down", "Plumb"),
            ("up", "Up", "As an uplight"),
        ],
    )
    turn: FloatProperty(
        name="Turn",
        description="Turns the photometry about its axis",
        subtype="ANGLE",
        min=-2 * math.pi,
        max=2 * math.pi,
        step=9000,
    )


class LuxinverseExisting(bpy.types.PropertyGroup):
    types: CollectionProperty(type=LuxinverseFixtureType, description="Of the model's light fixtures")
    active: IntProperty(name="Fixture Type", description="The one whose settings are shown")


class _Counted:
    """Remembered, since the sidebar asks each time that it is drawn."""

    key: tuple[int, int] = (0, 0)
    titles: ClassVar[Counter[str]] = Counter()


def counts(context: Any) -> Counter[str]:
    """Of the scene's light fixtures, by the title of their type."""
    if (key := (context.scene.session_uid, len(context.view_layer.objects))) != _Counted.key:
        _Counted.titles = Counter(stated.title for _, stated, _ in fixture_objects(context, Labels(context.scene)))
        _Counted.key = key
    return _Counted.titles


def is_listed(context: Any) -> bool:
    return {row.name: row.count for row in context.scene.luxinverse.existing.types} == counts(context)


def list_types(context: Any, rules: Sequence[FixtureRule] | None = None) -> None:
    """A row for each type. `rules` take the place of what the user has set."""
    own, scale = context.scene.luxinverse.existing, metres_per_unit(context.scene)
    rules = read(own) if rules is None else rules
    context.view_layer.update()
    firsts: dict[str, tuple[StatedType, float]] = {}
    for obj, stated, _ in fixture_objects(context, Labels(context.scene)):
        firsts.setdefault(stated.title, (stated, float(np.max(obj.dimensions)) * scale))
    _Counted.key = (0, 0)
    own.types.clear()
    for title, (stated, size_m) in sorted(firsts.items()):
        row = own.types.add()
        row.name, row.count = title, counts(context)[title]
        row.stated_watts = stated.watts or watts_named(stated) or 0
        row.left_out = why_left_out(stated, FixtureRule(), size_m)
        _write(row, asked_of(stated, rules))
    own.active = min(own.active, max(len(own.types) - 1, 0))


def read(own: Any) -> tuple[FixtureRule, ...]:
    rules = map(_rule, own.types)
    return tuple(rule for rule in rules if rule != FixtureRule(type=rule.type))


def as_fingerprint(own: Any) -> tuple[FixtureRule, ...]:
    """Files count by their names, so that moving them is no change."""

    def short(path: str | None) -> str | None:
        return path and PurePosixPath(path.replace("\\", "/")).name

    return tuple(replace(rule, file=short(rule.file), replacement=short(rule.replacement)) for rule in read(own))


def _rule(row: Any) -> FixtureRule:
    said = values.read(row, _AMOUNTS) | {key: getattr(row, key) for key in _CHOICES if getattr(row, key) != _AUTOMATIC}
    said |= {key: sources.resolve(getattr(row, key)) for key in _FILES if getattr(row, key).path}
    skip = None if row.use == _AUTOMATIC else row.use == "skip"
    turn = values.tidy(math.degrees(row.turn)) or None
    return FixtureRule(type=row.name, skip=skip, keep=row.use == "keep" or None, turn=turn, **said)


def _write(row: Any, asked: FixtureRule) -> None:
    values.write(row, vars(asked), (*_AMOUNTS, *_CHOICES))
    if row.stated_watts and not asked.watts:
        row.watts = row.stated_watts
    for key in _FILES:
        getattr(row, key).path = getattr(asked, key) or ""
    is_counted = asked.skip is False or not (asked.skip or row.left_out)
    row.use = "keep" if asked.keep and is_counted else {None: _AUTOMATIC, True: "skip", False: "replace"}[asked.skip]
    row.turn = math.radians(asked.turn or 0)


CLASSES = (LuxinverseFixtureType, LuxinverseExisting)
