"""What each triangle of an element is finished with: its style, and its glass by what else the file says."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Vector, vector
from .bodies import representations
from .files import WRONG_KIND, library
from .labels import ancestry, predefined_types, text_of
from .panes import count_layers, panes

_GLASS = re.compile(r"glas|glaz|verre\b|vitr|vidrio|cristal|vetro|стекл|остекл", re.IGNORECASE)
_OPAQUE = re.compile(
    r"fib(er|re)|faser|wool|wolle|laine|lana\b|foam|schaum|вата|волокн|mirror|spiegel|miroir|espejo|frame|rahmen"
    r"|solid|opa[qkc]|spandrel|metal|alumin|steel|stahl|wood|holz|timber|tile|brick|cerami",
    re.IGNORECASE,
)
# IFC4's name for a glazing's light transmittance, IFC2X3's, Revit's, and that of a material. In lower case, unspaced.
_TRANSMITTANCES = ("visiblelighttransmittance", "translucency", "visuallighttransmittance", "visibletransmittance")
_CLEAR = 0.8004  # double glazing: a tint of 0.87, less what its faces reflect


@dataclass(frozen=True)
class IfcFinish:
    name: str
    colour: Vector | None = None  # None where the file gives none
    transparency: float = 0.0
    glass: float = 0.0  # the transmittance of a clear pane, which then has neither colour nor transparency

    @property
    def lets_light_in(self) -> bool:
        return bool(self.glass or self.transparency)


GLASS = IfcFinish("Glass (assumed)", glass=_CLEAR)


@dataclass(frozen=True)
class Style:
    """An IfcSurfaceStyle. Its shine is left out: exporters fill that in for a pretty picture, the same for all."""

    name: str
    surface: Vector | None = None
    diffuse: Vector | None = None  # where it is stated besides, as a colour or as a share of the surface's
    transparency: float = 0.0
    specular: float | None = None  # these three are only to tell what Bonsai has made of it
    roughness: float | None = None
    method: str = ""

    @property
    def finish(self) -> IfcFinish:
        if not self.transparency and _names_glass(self.name):
            return IfcFinish(self.name, glass=_CLEAR)
        return IfcFinish(self.name, self.diffuse or self.surface, self.transparency)


def style_of(file: Any, number: int) -> Style | None:
    """None if that record is no style."""
    with suppress(*WRONG_KIND):
        record = file.by_id(number)
        if record.is_a("IfcSurfaceStyle"):
            shadings = [each for each in record.Styles or () if each.is_a("IfcSurfaceStyleShading")]
            name = text_of(record, "Name") or "Style"
            return _style(name, shadings[0]) if shadings else Style(name)
    return None


def styles_of_layers(file: Any, product: Any) -> set[int]:
    """The numbers of those that only the layers of its build-up have. None is the colour of the whole element."""
    materials = library().util.element.get_materials(product)
    if len(materials) < 2 or not any(each.is_a("IfcMaterialLayer") for each in file.get_inverse(materials[0])):
        return set()
    items = [item for shape in representations(product) for item in shape.Items]
    for item in items:  # which grows, since a style may be that of a mapped item or of a solid that is clipped
        source = getattr(item, "MappingSource", None)
        inner = source.MappedRepresentation.Items if source else [getattr(item, "FirstOperand", None)]
        items += [each for each in inner if each is not None and each not in items]
    own = [style for item in items for styled in item.StyledByItem for style in styled.Styles]
    of_layers = [shape for one in materials for shown in one.HasRepresentation for shape in shown.Representations]
    return _style_numbers(file, of_layers) - _style_numbers(file, own)


def _style_numbers(file: Any, records: list[Any]) -> set[int]:
    return {each.id() for record in records for each in file.traverse(record) if each.is_a("IfcSurfaceStyle")}


def finishes_of(
    product: Any, styled: list[IfcFinish | None], slot_of: Array, vertices: Array, triangles: Array
) -> tuple[list[IfcFinish], Array]:
    """The finishes, and each triangle's index into them. `slot_of` is its index into `styled`, None for no style."""
    materials = library().util.element.get_materials(product)
    names = [text_of(each, "Name") for each in materials]
    bare = IfcFinish(names[0] if len(names) == 1 and names[0] else f"{product.is_a()} (no style)")
    if names and all(map(_names_glass, names)) and not product.is_a("IfcWindow"):
        bare = GLASS
    finishes, finish_of = [*(finish or bare for finish in styled), GLASS], slot_of.copy()
    clear = np.array([finish.lets_light_in for finish in finishes])[finish_of]
    if not clear.any() and _is_glazing(product, names):
        clear = panes(vertices, triangles)
        finish_of[clear] = len(finishes) - 1
    if clear.any() and (stated := next(_stated_transmittances(product, materials), None)):
        each_pane = stated ** (1 / count_layers(vertices, triangles[clear]))
        finishes.append(IfcFinish(f"Glazing {100 * stated:.3g} %", glass=round(each_pane, 6)))
        finish_of[clear] = len(finishes) - 1
    used, finish_of = np.unique(finish_of, return_inverse=True)
    return [finishes[each] for each in used], finish_of.astype(np.int32)


def _style(name: str, shading: Any) -> Style:
    surface, diffuse = _colour(shading.SurfaceColour), getattr(shading, "DiffuseColour", None)
    if (factor := _number(diffuse)) is not None:
        diffuse = surface and vector(np.multiply(surface, factor))
    else:
        diffuse = _colour(diffuse)
    transparency = min(max(_number(getattr(shading, "Transparency", None)) or 0.0, 0.0), 1.0)
    highlight = getattr(shading, "SpecularHighlight", None)
    roughness = _number(highlight) if highlight is not None and highlight.is_a("IfcSpecularRoughness") else None
    specular = _number(getattr(shading, "SpecularColour", None))
    return Style(name, surface, diffuse, transparency, specular, roughness, text_of(shading, "ReflectanceMethod"))


def _colour(record: Any) -> Vector | None:
    parts = [_number(getattr(record, key, None)) for key in ("Red", "Green", "Blue")]
    return None if None in parts else vector(np.array(parts))


def _number(value: Any) -> float | None:
    value = getattr(value, "wrappedValue", value)
    return float(value) if type(value) in (int, float) and math.isfinite(value) else None


def _names_glass(name: str) -> bool:
    return bool(_GLASS.search(name)) and not _OPAQUE.search(name)


def _is_glazing(product: Any, materials: list[str]) -> bool:
    if product.is_a("IfcWindow") or product.is_a("IfcCurtainWall"):
        return True
    if not product.is_a("IfcPlate"):
        return False
    names = [text_of(product, "Name"), *materials]
    if any(map(_names_glass, names)):
        return True
    is_part = any(each.is_a("IfcCurtainWall") or each.is_a("IfcWindow") for each in ancestry(product))
    return (is_part or "CURTAIN_PANEL" in predefined_types(product)) and not any(map(_OPAQUE.search, names))


def _stated_transmittances(product: Any, materials: list[Any]) -> Iterator[float]:
    """Its own or its type's, then that of the whole that it is part of, then its materials'. Zero stands for unset."""
    for owner in (*(each for each in ancestry(product) if each.is_a("IfcElement")), *materials):
        values: dict[str, Any] = {}
        with suppress(*WRONG_KIND):
            for properties in library().util.element.get_psets(owner).values():
                values |= {key.lower().replace(" ", ""): value for key, value in properties.items() if value}
        for value in (_number(values.get(key)) for key in _TRANSMITTANCES):
            if value is not None and 0 < value <= 100:
                yield value if value <= 1 else value / 100  # as a percentage
