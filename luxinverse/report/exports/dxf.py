"""A flat drawing that takes world metres, and is written in the coordinates and the unit of the model's source.

The format is AutoCAD 2007, the first that is UTF-8.
"""

import io
import itertools
import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...geometry.drawn import Drawn
from ..markup import printable
from ..units import FOOT_M, IMPERIAL, METRIC

if TYPE_CHECKING:
    from ezdxf.layouts import BaseLayout

DIMENSION_TEXT_M = 0.1  # 2 mm on paper at 1:50

_LONGEST_TEXT = 240  # characters
_INCH_M = FOOT_M / 12
_INSUNITS = {_INCH_M: 1, FOOT_M: 2, 0.001: 4, 0.01: 5, 1.0: 6, 0.1: 14}  # by the metres in each
_DIMENSION_STYLE, _DASHED = "LUXINVERSE", "DASHED"
_DASH_M = 0.15
_DECIMAL, _FEET_AND_INCHES = 2, 4  # as DIMLUNIT
_LEFT, _CENTRE, _MIDDLE = 0, 1, 2  # a text's alignments
_BY_LAYER_COLOUR, _BY_LAYER_WEIGHT = 256, -1
# Feet, inches and eighths, in letters that every CAD font has.
_TYPED = str.maketrans("′″", "'\"") | {ord(one): f" {Fraction(i, 8)}" for i, one in enumerate("⅛¼⅜½⅝¾⅞", 1)}
_INVISIBLE = 1  # an attribute's flag


@dataclass(frozen=True)
class Layer:
    name: str
    colour: int  # AutoCAD's index; 7 is black on white and white on black
    weight: int  # hundredths of a millimetre
    dashed: bool = False


@dataclass(frozen=True)
class Attribute:
    """Text that belongs to a block. Only one that has a layer of its own shows."""

    tag: str
    text: str
    at: Sequence[float] = (0.0, 0.0)
    height: float = 0.1
    layer: str | None = None


class Dimension(NamedTuple):
    """Of how far two points are apart along a unit vector, `way`."""

    start: Array
    end: Array
    through: Array  # the point of its line that its figure stands over
    way: Array

    @property
    def length_m(self) -> float:
        return abs(float((self.end - self.start) @ self.way))


class Drawing:
    """Shapes go into the model, or with `block` into a block, where they take the layer of each insert."""

    def __init__(self, layers: Iterable[Layer], source: Drawn) -> None:
        import ezdxf  # it takes half a second, and looks for fonts

        code = next((code for metres, code in _INSUNITS.items() if math.isclose(metres, source.unit_m)), 0)
        self.units = IMPERIAL if code in (_INSUNITS[_INCH_M], _INSUNITS[FOOT_M]) else METRIC
        cos, sin = math.cos(math.radians(source.turn)), math.sin(math.radians(source.turn))
        self.axes = np.array([[cos, sin], [-sin, cos]])  # the sheet's right and up, in the world
        self._source, self._file = source, ezdxf.new("R2007", units=code)
        self._model = self._file.modelspace()
        self._file.header["$MEASUREMENT"] = int(not self.units.imperial)
        self._file.styles.get("Standard").dxf.font = "arial.ttf"
        self._file.linetypes.add(_DASHED, [self._length(share * _DASH_M) for share in (1.5, 1, -0.5)])
        for one in layers:
            linetype = _DASHED if one.dashed else "Continuous"
            self._file.layers.add(one.name, color=one.colour, lineweight=one.weight, linetype=linetype)
        self._file.dimstyles.add(_DIMENSION_STYLE, dxfattribs=self._dimension_style())

    def add_block(self, name: str, attributes: Iterable[Attribute]) -> None:
        block = self._file.blocks.new(name)
        for one in attributes:
            block.add_attdef(one.tag, dxfattribs=self._attribute(one, "0", name) | {"prompt": one.tag})

    def line(self, start: ArrayLike, end: ArrayLike, layer: str = "0", block: str = "") -> None:
        self._layout(block).add_line(self._at(start, block), self._at(end, block), {"layer": layer})

    def polygon(self, corners: ArrayLike, layer: str = "0", block: str = "", closed: bool = True) -> None:
        self._layout(block).add_lwpolyline(self._at(corners, block), "xy", close=closed, dxfattribs={"layer": layer})

    def fill(self, corners: ArrayLike, block: str) -> None:
        """An outline that is all in sight from its first corner."""
        first, *others = self._at(corners, block)
        for one, following in itertools.pairwise(others):
            self._layout(block).add_solid([first, one, following])

    def circle(self, centre: ArrayLike, radius: float, layer: str = "0", block: str = "") -> None:
        self._layout(block).add_circle(self._at(centre, block), self._length(radius), {"layer": layer})

    def text(self, text: str, centre: ArrayLike, height: float, layer: str, centred: bool = True) -> None:
        """It runs along the sheet. One that is not `centred` starts there."""
        lettering = self._lettering(centre, height, layer) | {"halign": _CENTRE if centred else _LEFT}
        self._model.add_text(_literal(text), dxfattribs=lettering)

    def insert(self, block: str, at: ArrayLike, degrees: float, layer: str, attributes: Sequence[Attribute]) -> None:
        """The attributes' places are in the world, not in the block."""
        placed = {"layer": layer, "rotation": round(degrees - self._source.turn, 6) % 360}
        insert = self._model.add_blockref(block, self._at(at), placed)
        for one in attributes:
            settings = self._attribute(one, layer)
            insert.add_attrib(one.tag, settings.pop("text"), settings.pop("insert"), settings)

    def reading(self, way: Array) -> Array:
        """This direction or its opposite: that in which lettering reads from the sheet's foot or from its right."""
        right, up = (self.axes @ way).round(6).tolist()
        return way if (right, up) > (0, 0) else -way

    def figure(self, dimension: Dimension) -> str:
        return self.units.dimension(dimension.length_m).translate(_TYPED)

    def dimension(self, one: Dimension, layer: str) -> None:
        way = self.reading(one.way)
        right, up = self.axes @ way
        ends = sorted([one.start, one.end], key=lambda point: point @ way)
        base, first, second = map(self._at, (one.through, *ends))
        drawn = self._model.add_linear_dim(
            base,
            first,
            second,
            text=self.figure(one),
            angle=round(math.degrees(math.atan2(up, right)), 6),
            dimstyle=_DIMENSION_STYLE,
            dxfattribs={"layer": layer},
        )
        if slid := self._length((one.through - (one.start + one.end) / 2) @ way):
            drawn.shift_text(slid, 0)
        drawn.render()
        for part in self._file.blocks[drawn.dimension.dxf.geometry]:
            if part.dxf.layer == "0":  # whose pen some viewers would give it
                part.dxf.layer = layer
        # ezdxf cannot letter feet and inches, so it was told the figure. A CAD program is to measure for itself.
        drawn.dimension.dxf.text = "<>"

    def contents(self, shown: ArrayLike) -> bytes:
        """The file opens on the box around the points that are to be `shown`."""
        corners = np.array(self._at(shown))
        low, high = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        self._model.reset_extents((*low, 0), (*high, 0))
        width, height = np.subtract(high, low).tolist()
        self._file.set_modelspace_vport(1.1 * max(height, width / 1.5), corners.mean(axis=0).tolist())
        self._file.write(text := io.StringIO(newline=os.linesep))
        return self._file.encode(text.getvalue())

    def _layout(self, block: str) -> "BaseLayout":
        return self._file.blocks[block] if block else self._model

    def _at(self, points: ArrayLike, block: str = "") -> Any:
        """A point or a list of them, as the file has it."""
        source = Drawn(self._source.unit_m) if block else self._source
        return (source.in_source(points).round(6) + 0.0).tolist()

    def _length(self, metres: float) -> float:
        return round(float(metres) / self._source.unit_m, 6)

    def _lettering(self, at: ArrayLike, height: float, layer: str, block: str = "") -> dict[str, Any]:
        spot = self._at(at, block)
        placed = {"insert": spot, "align_point": spot, "halign": _CENTRE, "valign": _MIDDLE}
        return placed | {"height": self._length(height), "layer": layer}

    def _attribute(self, one: Attribute, layer: str, block: str = "") -> dict[str, Any]:
        said = {"text": _literal(one.text), "flags": 0 if one.layer else _INVISIBLE}
        return self._lettering(one.at, one.height, one.layer or layer, block) | said

    def _dimension_style(self) -> dict[str, Any]:
        """An architect's: ticks, and over the line whole millimetres, or feet and inches to an eighth."""
        in_text_heights = {"dimtxt": 1, "dimtsz": 0.4, "dimasz": 0.4, "dimgap": 0.3, "dimexo": 0.3, "dimexe": 0.5}
        sizes = {key: self._length(share * DIMENSION_TEXT_M) for key, share in in_text_heights.items()}
        shown_m, decimals, form = (_INCH_M, 3, _FEET_AND_INCHES) if self.units.imperial else (0.001, 0, _DECIMAL)
        figures = {"dimlfac": round(self._source.unit_m / shown_m, 9), "dimdec": decimals, "dimlunit": form}
        along_the_line = {"dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimtix": 1, "dimtxsty": "Standard"}
        inches = {"dimfrac": 2, "dimzin": 1}  # fractions are not stacked, and 0' and 0" are written
        pens = dict.fromkeys(("dimclrd", "dimclre", "dimclrt"), _BY_LAYER_COLOUR)
        pens |= dict.fromkeys(("dimlwd", "dimlwe"), _BY_LAYER_WEIGHT)
        return sizes | figures | along_the_line | inches | pens


def _literal(text: str) -> str:
    """On one line, and with nothing that a CAD program would take for a code: ^J, %%u, %<field>% or \\U+0041."""
    text = printable(text)[:_LONGEST_TEXT].replace("^", "^ ")
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return text.replace("%", "%%%") if re.search("%[%<]", text) else text
