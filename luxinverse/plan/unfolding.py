"""From ezdxf's document to linework: each block is read once, and copied to wherever it is placed."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..text import excerpt
from .entities import Points, strokes_of, text_of
from .linework import Linework, Source, Text

MAX_DEPTH = 16
MAX_PLACED = 1_000_000  # entities, once every block is unfolded
MAX_SEGMENTS = 3_000_000
KEPT_DEPTH = 3  # of the placed blocks that a segment is in: a floor, a group on it, and a door or a desk

_INHERITED = "0"  # what a block draws on this layer takes the layer that the block is placed on
_FARTHEST = 1e13  # in any unit; beyond it double precision holds no millimetre
_FAULTS = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)  # of an entity with senseless figures


@dataclass
class Unfolded:
    linework: Linework
    hidden: Counter[str]  # the entities on each layer that is frozen or off
    missing: list[str]  # drawings that this one only refers to
    faulty: int  # entities that could not be read


def unfold(document: Any, is_wanted: Callable[[str], bool]) -> Unfolded:
    """Model space, or the first sheet that has anything where that is empty. Wanted layers count even if hidden."""
    reader = _Reader(document, is_wanted)
    sheets = [block for block in document.blocks if block.name.casefold().startswith("*paper_space")]
    layout: Any = next((each for each in (document.modelspace(), *sheets) if len(each)), [])
    if (placed := reader.count(layout, ())[0]) > MAX_PLACED:
        raise InputError(
            f"with its blocks unfolded the drawing has {placed:,} entities, and the limit is {MAX_PLACED:,}. "
            "Export the one plan that is needed"
        )
    linework = reader.read(layout)
    shown = linework.flags([not reader.is_hidden(source.layer) for source in linework.sources])
    sound = (np.abs(linework.segments) < _FARTHEST).all(axis=(1, 2))
    linework = linework.only(shown & sound & (linework.segments[:, 0] != linework.segments[:, 1]).any(axis=1))
    linework.texts[:] = [
        text for text in linework.texts if not reader.is_hidden(text.layer) and (np.abs(text.at) < _FARTHEST).all()
    ]
    return Unfolded(linework, reader.hidden, sorted(reader.missing), reader.faulty)


@dataclass(eq=False)
class _Reader:
    document: Any
    is_wanted: Callable[[str], bool]
    hidden: Counter[str] = field(default_factory=Counter)
    missing: set[str] = field(default_factory=set)
    faulty: int = 0
    _counts: dict[str, tuple[int, int]] = field(default_factory=dict)
    _blocks: dict[str, Linework] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._layers = {layer.dxf.name.casefold(): layer for layer in self.document.layers}
        self._dashed = {each.dxf.name.casefold() for each in self.document.linetypes if _has_gaps(each)}
        self._states: dict[str, tuple[str, bool, bool, bool]] = {}

    def count(self, entities: Iterable[Any], inside: tuple[str, ...]) -> tuple[int, int]:
        """How many entities these unfold to, and how deep their blocks nest, without unfolding them."""
        total = depth = 0
        for entity in entities:
            total += 1
            if entity.dxftype() != "INSERT" or (block := self._block_of(entity)) is None:
                continue
            if block.name in inside:
                raise InputError(f"the block {excerpt(block.name)} holds itself, so it has no end. Audit the drawing")
            if block.name not in self._counts and len(inside) < MAX_DEPTH:
                self._counts[block.name] = self.count(block, (*inside, block.name))
            own, below = self._counts.get(block.name, (0, 0))
            if len(inside) + below >= MAX_DEPTH:
                raise InputError(f"its blocks are nested more than {MAX_DEPTH} deep, which is the limit. Explode some")
            total, depth = total + max(entity.mcount, 1) * (own + 1) - 1, max(depth, below + 1)
        return total, depth

    def is_hidden(self, layer: str) -> bool:
        return self._state(layer)[1]

    def read(self, entities: Iterable[Any]) -> Linework:
        own = _Gathered()
        for entity in entities:
            dxf, kind = entity.dxf, entity.dxftype()
            if not dxf.is_supported("layer") or dxf.get("invisible"):
                continue
            layer, is_hidden, is_frozen, is_dashed = self._state(dxf.get("layer", _INHERITED))
            if is_hidden and layer != _INHERITED:
                self.hidden[layer] += 1
                if is_frozen or kind != "INSERT":  # switching a layer off leaves what its blocks have on others
                    continue
            try:
                if kind == "INSERT":
                    self._insert(entity, layer, own)
                elif kind in ("TEXT", "MTEXT"):
                    own.texts += [text._replace(layer=layer)] if (text := text_of(entity, kind)) else []
                else:
                    strokes, filled = strokes_of(entity, kind)
                    style = dxf.get("linetype", "bylayer").casefold()
                    dashed = is_dashed if style == "bylayer" else style in self._dashed
                    own.add_strokes(strokes, Source(layer, (), dashed and not filled, filled))
            except _FAULTS:
                self.faulty += 1
        return own.linework()

    def _state(self, name: str) -> tuple[str, bool, bool, bool]:
        """A layer's name as its table spells it, and whether it is hidden, frozen and dashed."""
        if name not in self._states:
            layer = self._layers.get(name.casefold())
            if layer is None:
                self._states[name] = _printable(name), False, False, False
            else:
                spelt = _printable(layer.dxf.name)
                hidden = (layer.is_frozen() or layer.is_off()) and not self.is_wanted(spelt)
                self._states[name] = spelt, hidden, layer.is_frozen(), layer.dxf.linetype.casefold() in self._dashed
        return self._states[name]

    def _block_of(self, insert: Any) -> Any:
        return self.document.blocks.get(insert.dxf.get("name") or "*")

    def _insert(self, insert: Any, layer: str, into: "_Gathered") -> None:
        shown = [text for each in insert.attribs if not each.is_invisible and (text := text_of(each, "ATTRIB"))]
        into.texts += [text._replace(layer=layer) if text.layer == _INHERITED else text for text in shown]
        if (block := self._block_of(insert)) is None:
            return
        if block.block.is_xref and not len(block):
            self.missing.add(_printable(block.name))
        if block.name not in self._blocks:
            self._blocks[block.name] = self.read(block)
        for matrix in _placements(insert):
            into.add_block(self._blocks[block.name], _name_of(block), layer, matrix)


@dataclass(eq=False)
class _Gathered:
    """The content of one block or sheet, while it is being read."""

    texts: list[Text] = field(default_factory=list)
    _sources: dict[Source, int] = field(default_factory=dict)
    _strokes: list[Points] = field(default_factory=list)
    _source_of_strokes: list[int] = field(default_factory=list)
    _placed: list[tuple[Linework, Array, Array]] = field(default_factory=list)
    _size: int = 0

    def add_strokes(self, strokes: list[Points], source: Source) -> None:
        for stroke in strokes:
            if len(stroke) > 1:
                self._strokes.append(stroke)
                self._source_of_strokes.append(self._number(source))
                self._grow(len(stroke) - 1)

    def add_block(self, block: Linework, name: str, layer: str, matrix: Array) -> None:
        """`matrix` has the block's axes and its origin as rows."""
        self._grow(len(block) + len(block.texts))
        for text in block.texts:
            at, height = text.at @ matrix[:2] + matrix[2], text.height * float(np.hypot(*matrix[1]))
            self.texts.append(Text(text.lines, at, height, layer if text.layer == _INHERITED else text.layer))
        if len(block):
            sources = (
                each._replace(layer=layer if each.layer == _INHERITED else each.layer, blocks=(name, *each.blocks))
                for each in block.sources
            )
            self._placed.append((block, matrix, np.array([self._number(source) for source in sources])))

    def linework(self) -> Linework:
        sizes = np.array([len(stroke) for stroke in self._strokes], int)
        points = np.array(list(chain.from_iterable(self._strokes)), float).reshape(-1, 2)
        starts = np.delete(np.arange(len(points)), np.cumsum(sizes) - 1)
        segments = [np.stack([points[starts], points[starts + 1]], axis=1)]
        source_of = [np.repeat(np.array(self._source_of_strokes, int), sizes - 1)]
        stroke_of = [np.repeat(np.arange(len(sizes)), sizes - 1)]
        inserts_of = [np.full((len(starts), KEPT_DEPTH), -1, np.int32)]
        strokes, inserts = len(sizes), 0
        for block, matrix, sources in self._placed:
            segments.append(block.segments @ matrix[:2] + matrix[2])
            source_of.append(sources[block.source_of])
            stroke_of.append(block.stroke_of + strokes)
            inner = np.where(block.inserts_of[:, :-1] < 0, -1, block.inserts_of[:, :-1] + inserts + 1)
            inserts_of.append(np.column_stack([np.full(len(block), inserts), inner]).astype(np.int32))
            strokes, inserts = int(stroke_of[-1][-1]) + 1, int(inserts_of[-1].max()) + 1
        join = np.concatenate
        return Linework(
            join(segments), join(source_of), join(stroke_of), join(inserts_of), [*self._sources], self.texts
        )

    def _number(self, source: Source) -> int:
        return self._sources.setdefault(source, len(self._sources))

    def _grow(self, count: int) -> None:
        self._size += count
        if self._size > MAX_SEGMENTS:
            raise InputError(
                f"the drawing has over {MAX_SEGMENTS:,} straight pieces of line, which is the limit. "
                "Export the one plan that is needed"
            )


def _placements(insert: Any) -> Iterator[Array]:
    for each in insert.multi_insert() if insert.mcount > 1 else [insert]:
        yield np.array(list(each.matrix44().rows()))[[0, 1, 3], :2]


def _name_of(block: Any) -> str:
    """A dynamic block that was stretched is a nameless copy, which points to its original."""
    record = block.block_record
    if block.name.startswith("*") and record.has_xdata("AcDbBlockRepBTag"):
        handles = [value for code, value in record.get_xdata("AcDbBlockRepBTag") if code == 1005]
        if handles and (original := block.doc.entitydb.get(handles[0])) is not None:
            return _printable(original.dxf.name)
    return _printable(block.name)


def _has_gaps(linetype: Any) -> bool:
    return any(code == 49 and value < 0 for code, value in linetype.pattern_tags.tags)


def _printable(name: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return "".join(c for c in decode_dxf_unicode(name) if c.isprintable())
