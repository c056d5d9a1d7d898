"""What an IFC file says of the light fixtures that it has. Every exporter keeps that somewhere else."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import numpy as np

from ..arrays import Array, unit
from ..geometry.fixtures import StatedType
from .files import WRONG_KIND, library
from .ours import OWN_SET

# Names of properties, in lower case and without spaces, the most telling first.
_WATTS = (
    *("totalwattage", "inputwatts", "systemwattage", "systemleistung", "wattage", "watts"),
    *("electricaldevicenominalpower", "nominalpower", "power", "leistung", "puissance", "potencia", "vermogen"),
)
_LUMENS = ("luminousflux", "contributedluminousflux", "lumens", "lumenoutput", "lichtstrom", "fluxlumineux")
_LAMP = ("lamp", "lamptype", "lightsource", "leuchtmittel", "wattagecomments", "assemblydescription")
_MOUNTING = ("lightfixturemountingtype", "lightfixtureplacingtype", "mounting", "montageart")
_COLOUR = ("colortemperature", "colourtemperature", "initialcolortemperature", "cct", "farbtemperatur")
_CATEGORY = ("omniclasstitle", "category", "family")

_AMOUNT = re.compile(r"\s*(\d{1,3}(?:[ ,]\d{3})+(?=\s*lm)|\d+(?:[.,]\d+)?)\s*(k?w|watts?|va|lm)?\s*", re.IGNORECASE)
_PREFIXES = {"KILO": 1e3, "MILLI": 1e-3, "MEGA": 1e6}
_MOST_WATTS, _MOST_LUMENS = 5e3, 1e6  # a stadium's floodlight has less
_LONGEST_TEXT = 255
_SERIAL = re.compile(r"\s*[:#]\s*\d+$")  # by which exporters tell one fixture's name from the next
_UNSET = ("", "n/a", "notdefined", "userdefined", "unset", "notknown", "other", "none")


def described(product: Any) -> str:
    """A fixture's type and the axes of its placement, as JSON to keep with its object.

    It is empty for what is no existing luminaire: one of an earlier design, or the lamp in a fixture.
    """
    template = library().util.element.get_type(product)
    sets = [*_own_sets(product), *(getattr(template, "HasPropertySets", None) or ())]
    if any(each.Name == OWN_SET for each in sets) or _is_in_a_fixture(product):
        return ""
    properties = {
        _plain(each.Name): each for one in reversed(sets) for each in getattr(one, "HasProperties", None) or ()
    }
    name, description = _names(product, template)
    classes = [getattr(one, key, None) for one in (product, template) for key in ("PredefinedType", "ObjectType")]
    stated = StatedType(
        name=name,
        description=description,
        category=_joined([*classes, getattr(template, "ElementType", None), *_values(properties, _CATEGORY)], name),
        lamp=_joined(_values(properties, _LAMP)),
        mounting=_joined(_values(properties, _MOUNTING)),
        colour=_joined(_values(properties, _COLOUR)),
        watts=_amount(properties, _WATTS, _MOST_WATTS),
        lumens=_amount(properties, _LUMENS, _MOST_LUMENS),
    )
    return json.dumps({"type": asdict(stated), "axes": _axes(product).round(9).tolist()})


def read_description(text: str) -> tuple[StatedType, Array] | None:
    """What `described` wrote. A user may have edited it since."""
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        data = json.loads(text)
        given = {key: value for key, value in dict(data["type"]).items() if value is not None}
        amounts = {key: float(given.pop(key)) for key in ("watts", "lumens") if key in given}
        values: dict[str, Any] = {key: str(value) for key, value in given.items()} | amounts
        axes = np.array(data["axes"], float).reshape(3, 3)
        if all(0 < amount < math.inf for amount in amounts.values()) and abs(np.linalg.det(axes)) > 0.5:
            return StatedType(**values), axes
    return None


def _own_sets(product: Any) -> Iterator[Any]:
    for link in product.IsDefinedBy or ():
        found = getattr(link, "RelatingPropertyDefinition", None)
        # IFC4 lets one link carry several sets.
        several = found if isinstance(found, tuple) else getattr(found, "wrappedValue", [found])
        yield from (each for each in several if each is not None)


def _is_in_a_fixture(product: Any) -> bool:
    def is_a(element: Any, kind: str) -> bool:
        template = library().util.element.get_type(element)
        return element.is_a() == kind or (template is not None and template.is_a() == f"{kind}Type")

    wholes = (link.RelatingObject for key in ("Decomposes", "Nests") for link in getattr(product, key, None) or ())
    return is_a(product, "IfcLamp") and any(whole and is_a(whole, "IfcLightFixture") for whole in wholes)


def _names(product: Any, template: Any) -> tuple[str, str]:
    """Revit calls a fixture family:type:number, and its type only by the second of these."""
    own, usage = (_SERIAL.sub("", _text(getattr(product, key, None))) for key in ("Name", "ObjectType"))
    name = _text(getattr(template, "Name", None)) or usage or own or "Unnamed"
    family = own.partition(":")[0] if f":{name}" in own else ""
    described_as = _text((product if template is None else template).Description)
    return name, " ".join(filter(None, (family, described_as)))


def _values(properties: dict[str, Any], names: tuple[str, ...]) -> Iterator[Any]:
    for one in (properties[name] for name in names if name in properties):
        values = getattr(one, "EnumerationValues", None) or [getattr(one, "NominalValue", None)]
        yield from (getattr(value, "wrappedValue", None) for value in values)


def _amount(properties: dict[str, Any], names: tuple[str, ...], most: float) -> float | None:
    """The first that is above zero, since exporters write 0 for what they do not know."""
    amounts = (_number(properties[name]) for name in names if name in properties)
    return next((round(amount, 3) for amount in amounts if 0.001 <= amount <= most), None)


def _number(one: Any) -> float:
    """In watts or lumens. Revit writes its figures as text."""
    measure = getattr(one, "NominalValue", None)
    value = getattr(measure, "wrappedValue", None)
    if isinstance(value, str) and (found := _AMOUNT.fullmatch(value)):
        suffix = (found[2] or "").lower()
        digits = re.sub(r"[ ,](?=\d{3})", "", found[1]) if suffix == "lm" else found[1]
        return float(digits.replace(",", ".")) * (1000 if suffix == "kw" else 1)
    if type(value) not in (int, float):
        return 0.0
    own_unit = one.Unit
    if own_unit is None and measure is not None and measure.is_a() == "IfcPowerMeasure":
        own_unit = library().util.unit.get_project_unit(one.file, "POWERUNIT")
    return float(value or 0) * _PREFIXES.get(getattr(own_unit, "Prefix", ""), 1)


def _axes(product: Any) -> Array:
    with suppress(*WRONG_KIND):
        axes = unit(library().util.placement.get_local_placement(product.ObjectPlacement)[:3, :3].T)
        if abs(np.linalg.det(axes)) > 0.5:
            return axes
    return np.eye(3)


def _joined(values: Any, besides: str = "") -> str:
    texts = (f"{value:g}" if type(value) in (int, float) and value else _text(value) for value in values)
    kept = (_SERIAL.sub("", text) for text in texts if text.lower() not in _UNSET and text != besides)
    return ", ".join(dict.fromkeys(kept))[:_LONGEST_TEXT]


def _text(value: Any) -> str:
    return " ".join(value.split())[:_LONGEST_TEXT] if isinstance(value, str) else ""


def _plain(name: str | None) -> str:
    return re.sub(r"\(.*|\[.*|[\W_]", "", (name or "").lower())
