"""A flat drawing as a DXF file of AutoCAD 2007, the first version that is UTF-8.

ezdxf is not used for this, since it writes a font cache into the user's home, which an extension may not do.
"""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..markup import printable

Tags = list[tuple[int, str | int | float]]  # group codes and their values

_LONGEST_TEXT = 240  # characters
_METRES = 6  # as $INSUNITS
_MODEL, _PAPER = "*Model_Space", "*Paper_Space"


@dataclass(frozen=True)
class Layer:
    name: str
    colour: int  # AutoCAD's index; 7 is black on white and white on black
    weight: int  # hundredths of a millimetre


@dataclass(frozen=True)
class Attribute:
    """Text that belongs to a block. Only one that has a layer of its own shows."""

    tag: str
    text: str
    at: Sequence[float] = (0.0, 0.0)
    height: float = 0.1
    layer: str | None = None


class Drawing:
    """Shapes go into the model, or with `block` into a block, where they take the layer of each insert."""

    def __init__(self, layers: Iterable[Layer]) -> None:
        self._layers = [Layer("0", 7, -3), *layers]
        self._handles = (f"{number:X}" for number in itertools.count(0x20))
        self._records = {name: next(self._handles) for name in (_MODEL, _PAPER)}
        self._content: dict[str, Tags] = {_MODEL: [], _PAPER: []}
        self._plot_style = next(self._handles)

    def add_block(self, name: str, attributes: Iterable[Attribute]) -> None:
        self._records[name], self._content[name] = next(self._handles), []
        for one in attributes:
            named: Tags = [(100, "AcDbAttributeDefinition"), (3, one.tag), *_attribute_tags(one)]
            self._add(name, "ATTDEF", one.layer or "0", _text_tags(one.text, one.at, one.height) + named)

    def line(self, start: ArrayLike, end: ArrayLike, layer: str = "0", block: str = _MODEL) -> None:
        self._add(block, "LINE", layer, [(100, "AcDbLine"), *_point(10, start), *_point(11, end)])

    def polygon(self, corners: ArrayLike, layer: str = "0", block: str = _MODEL, closed: bool = True) -> None:
        points = [tag for corner in np.asarray(corners) for tag in _point(10, corner)[:2]]
        shape: Tags = [(100, "AcDbPolyline"), (90, len(points) // 2), (70, int(closed))]
        self._add(block, "LWPOLYLINE", layer, shape + points)

    def fill(self, corners: ArrayLike, block: str) -> None:
        """An outline that is all in sight from its first corner."""
        first, *others = np.asarray(corners)
        for one, following in itertools.pairwise(others):
            points = [
                tag for i, corner in enumerate((first, one, following, following)) for tag in _point(10 + i, corner)
            ]
            self._add(block, "SOLID", "0", [(100, "AcDbTrace"), *points])

    def circle(self, centre: ArrayLike, radius: float, layer: str = "0", block: str = _MODEL) -> None:
        self._add(block, "CIRCLE", layer, [(100, "AcDbCircle"), *_point(10, centre), (40, radius)])

    def text(self, text: str, centre: ArrayLike, height: float, layer: str, centred: bool = True) -> None:
        """One that is not `centred` starts there."""
        self._add(_MODEL, "TEXT", layer, [*_text_tags(text, centre, height, centred), (100, "AcDbText"), (73, 2)])

    def insert(self, block: str, at: ArrayLike, degrees: float, layer: str, attributes: Sequence[Attribute]) -> None:
        """The attributes' places are in the model, not in the block."""
        placed: Tags = [(66, int(bool(attributes))), (2, block), *_point(10, at), (50, degrees)]
        owner = self._add(_MODEL, "INSERT", layer, [(100, "AcDbBlockReference"), *placed])
        for one in attributes:
            named: Tags = [(100, "AcDbAttribute"), *_attribute_tags(one)]
            self._add(_MODEL, "ATTRIB", one.layer or layer, _text_tags(one.text, one.at, one.height) + named, owner)
        if attributes:
            self._add(_MODEL, "SEQEND", layer, [], owner)

    def encoded(self, low: ArrayLike, high: ArrayLike) -> bytes:
        """The file, which opens on the box from `low` to `high`."""
        sections = {"CLASSES": [], "TABLES": self._tables(low, high), "BLOCKS": self._blocks()}
        sections |= {"ENTITIES": self._content[_MODEL], "OBJECTS": self._objects()}
        header: Tags = [(9, "$ACADVER"), (1, "AC1021"), (9, "$DWGCODEPAGE"), (3, "ANSI_1252")]
        header += [(9, "$EXTMIN"), *_point(10, low), (9, "$EXTMAX"), *_point(10, high)]
        header += [(9, "$INSUNITS"), (70, _METRES), (9, "$MEASUREMENT"), (70, 1)]
        header += [(9, "$HANDSEED"), (5, next(self._handles))]
        tags: Tags = []
        for name, content in ({"HEADER": header} | sections).items():
            tags += [(0, "SECTION"), (2, name), *content, (0, "ENDSEC")]
        lines = (f"{code:3}\r\n{_value(value)}\r\n" for code, value in [*tags, (0, "EOF")])
        return "".join(lines).encode()

    def _add(self, block: str, kind: str, layer: str, tags: Tags, owner: str | None = None) -> str:
        handle = next(self._handles)
        common: Tags = [(0, kind), (5, handle), (330, owner or self._records[block]), (100, "AcDbEntity"), (8, layer)]
        self._content[block] += common + tags
        return handle

    def _tables(self, low: ArrayLike, high: ArrayLike) -> Tags:
        """All nine, with the entries that AutoCAD insists on."""
        width, height = np.subtract(high, low).tolist()
        view: Tags = [(10, 0.0), (20, 0.0), (11, 1.0), (21, 1.0), *_point(12, np.add(low, high) / 2)[:2]]
        view += [(16, 0.0), (26, 0.0), (36, 1.0), (40, 1.1 * max(height, width / 1.5, 1.0)), (41, 1.5)]
        solid: Tags = [(3, ""), (72, 65), (73, 0), (40, 0.0)]
        layers: dict[str, Tags] = {
            one.name: [(62, one.colour), (6, "Continuous"), (370, one.weight), (390, self._plot_style)]
            for one in self._layers
        }
        font: Tags = [(40, 0.0), (41, 1.0), (50, 0.0), (71, 0), (42, 0.2), (3, "arial.ttf"), (4, "")]
        return [
            *self._table("VPORT", "Viewport", {"*Active": view}),
            *self._table("LTYPE", "Linetype", dict.fromkeys(("ByBlock", "ByLayer", "Continuous"), solid)),
            *self._table("LAYER", "Layer", layers),
            *self._table("STYLE", "TextStyle", {"Standard": font}),
            *self._table("VIEW", "View", {}),
            *self._table("UCS", "UCS", {}),
            *self._table("APPID", "RegApp", {"ACAD": []}),
            *self._table("DIMSTYLE", "DimStyle", {"Standard": []}),
            *self._table("BLOCK_RECORD", "Block", {name: [] for name in self._records}),
        ]

    def _table(self, kind: str, subclass: str, records: dict[str, Tags]) -> Tags:
        table, of_blocks, of_dimensions = next(self._handles), kind == "BLOCK_RECORD", kind == "DIMSTYLE"
        tags: Tags = [(0, "TABLE"), (2, kind), (5, table), (330, "0"), (100, "AcDbSymbolTable"), (70, len(records))]
        tags += [(100, "AcDbDimStyleTable")] * of_dimensions
        for name, content in records.items():
            handle = self._records[name] if of_blocks else next(self._handles)
            tags += [(0, kind), (105 if of_dimensions else 5, handle), (330, table), (100, "AcDbSymbolTableRecord")]
            tags += [(100, f"AcDb{subclass}TableRecord"), (2, name), (70, 0), *content]
        return [*tags, (0, "ENDTAB")]

    def _blocks(self) -> Tags:
        tags: Tags = []
        for name, record in self._records.items():
            content = [] if name == _MODEL else self._content[name]
            common: Tags = [(330, record), (100, "AcDbEntity"), (8, "0")]
            tags += [(0, "BLOCK"), (5, next(self._handles)), *common, (100, "AcDbBlockBegin"), (2, name)]
            tags += [(70, 2 if (0, "ATTDEF") in content else 0), *_point(10, (0, 0)), (3, name), (1, ""), *content]
            tags += [(0, "ENDBLK"), (5, next(self._handles)), *common, (100, "AcDbBlockEnd")]
        return tags

    def _objects(self) -> Tags:
        root, groups, styles = itertools.islice(self._handles, 3)
        dictionary: Tags = [(100, "AcDbDictionary"), (281, 1)]
        return [
            *((0, "DICTIONARY"), (5, root), (330, "0"), *dictionary),
            *((3, "ACAD_GROUP"), (350, groups), (3, "ACAD_PLOTSTYLENAME"), (350, styles)),
            *((0, "DICTIONARY"), (5, groups), (330, root), *dictionary),
            *((0, "ACDBDICTIONARYWDFLT"), (5, styles), (330, root), *dictionary),
            *((3, "Normal"), (350, self._plot_style), (100, "AcDbDictionaryWithDefault"), (340, self._plot_style)),
            *((0, "ACDBPLACEHOLDER"), (5, self._plot_style), (330, styles)),
        ]


def _point(code: int, point: ArrayLike) -> Tags:
    x, y = np.asarray(point, float)[:2].tolist()
    return [(code, x), (code + 10, y), (code + 20, 0.0)]


def _text_tags(text: str, centre: ArrayLike, height: float, centred: bool = True) -> Tags:
    aligned: Tags = [(72, int(centred)), *_point(11, centre)]
    return [(100, "AcDbText"), *_point(10, centre), (40, height), (1, _literal(text)), *aligned]


def _attribute_tags(attribute: Attribute) -> Tags:
    return [(2, attribute.tag), (70, 0 if attribute.layer else 1), (74, 2)]


def _literal(text: str) -> str:
    """On one line, and with nothing that a CAD program would take for a code: ^J, %%u, %<field>% or \\U+0041."""
    text = printable(text)[:_LONGEST_TEXT].replace("^", "^ ")
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return text.replace("%", "%%%") if re.search("%[%<]", text) else text


def _value(value: str | int | float) -> str:
    return f"{round(value, 6) + 0.0:.6f}" if isinstance(value, float) else str(value)
