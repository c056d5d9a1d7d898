"""What an IFC file says about a product, apart from its shape."""

from dataclasses import dataclass
from typing import Any

from .files import library
from .roles import Role, role_of_class

_DEEPEST = 20  # relations followed in a row; a damaged file may hold a cycle
_MOST_LUX = 100_000


@dataclass(frozen=True)
class Label:
    ifc_class: str
    role: Role
    name: str = ""  # of a space that has a long name, this is its number
    long_name: str = ""
    storey: str = ""
    global_id: str = ""
    sort: str = ""  # of a furnishing: its predefined type, and the name of its type
    illuminance: str = ""  # of a space: the lux that its author asks for

    @property
    def title(self) -> str:
        """The name that Bonsai gives the product's object."""
        return f"{self.ifc_class}/{self.name or 'Unnamed'}"


def storey_names(file: Any) -> dict[int, str]:
    """A different name for each storey, by its entity's id."""
    names: dict[int, str] = {}
    for storey in file.by_type("IfcBuildingStorey"):
        name = plain = text_of(storey, "Name") or text_of(storey, "LongName") or "Storey"
        count = 1
        while name in names.values():
            count += 1
            name = f"{plain} ({count})"
        names[storey.id()] = name
    return names


def label_of(product: Any, storeys: dict[int, str]) -> Label:
    storey = next((storeys[each.id()] for each in ancestry(product) if each.id() in storeys), "")
    name, long_name, global_id = (text_of(product, key) for key in ("Name", "LongName", "GlobalId"))
    return Label(
        product.is_a(), _role(product), name, long_name, storey, global_id, _sort(product), _illuminance(product)
    )


def text_of(entity: Any, attribute: str) -> str:
    value = getattr(entity, attribute, None)
    return " ".join(value.split()) if isinstance(value, str) else ""


def ancestry(product: Any) -> list[Any]:
    """The product, then the whole that it is part of or the place that contains it, and so on upwards."""
    chain = [product]
    while len(chain) < _DEEPEST:
        wholes = [each.RelatingObject for each in getattr(chain[-1], "Decomposes", ())]
        places = [each.RelatingStructure for each in getattr(chain[-1], "ContainedInStructure", ())]
        parents = [each for each in wholes + places if each is not None]
        if not parents:
            break
        chain.append(parents[0])
    return chain


def _sort(product: Any) -> str:
    if not any(map(product.is_a, ("IfcFurnishingElement", "IfcFlowTerminal", "IfcBuildingElementProxy"))):
        return ""
    template = library().util.element.get_type(product)
    words = [text_of(one, "PredefinedType") for one in (product, template)] + [text_of(template, "Name")]
    return " ".join(word for word in dict.fromkeys(words) if word not in ("", "NOTDEFINED", "USERDEFINED"))


def _illuminance(product: Any) -> str:
    if not product.is_a("IfcSpace"):
        return ""
    lux = library().util.element.get_pset(product, "Pset_SpaceLightingRequirements", "Illuminance")
    return f"{lux:g}" if type(lux) in (int, float) and 0 < lux <= _MOST_LUX else ""


def _role(product: Any) -> Role:
    kind = text_of(product, "PredefinedType")
    if product.is_a("IfcFlowTerminal"):  # in IFC2X3 only its type tells a luminaire from a basin
        template = library().util.element.get_type(product)
        if template is not None and template.is_a() in ("IfcLightFixtureType", "IfcLampType"):
            return "fixture"
    if product.is_a("IfcSpace") and kind == "GFA":  # a storey's gross floor area, drawn over its rooms
        return "drawing"
    if product.is_a() == "IfcGeographicElement" and kind == "TERRAIN":
        return "terrain"
    if "PROVISIONFOR" in (kind + text_of(product, "ObjectType")).upper():  # a void or a clearance, drawn as a solid
        return "drawing"
    return role_of_class(product.is_a())
