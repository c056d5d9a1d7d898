"""Rooms' labels among a drawing's texts: a name, a number and an area, apart from notes, sizes and codes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..arrays import Array
from ..building.room_names import known_share, meanings_of, pattern_of, plain_words
from ..building.room_words import OUTDOORS
from ..geometry import mesh
from .linework import Text
from .roles import Roles

_FIGURE = r"\d+(?:[.,' ]\d{3})*(?:[.,]\d+)?"
_AREA = re.compile(
    rf"(?:\b(?:[asf]|area|área|sup|surf|nf|fläche)\.? ?[=:] ?)?(?<![\w.,])(?P<figure>{_FIGURE}) ?"
    r"(?:(?P<feet>s\.?f\.?|sq\.? ?f(?:ee)?t\.?|ft[2²])|m ?\^?[2²]\^?|м[2²]|qm|mq|kvm|sq\.? ?m\.?|кв\.? ?м\.?)(?!\w)",
    re.IGNORECASE,
)
_UNIT_FIRST = re.compile(rf"\b(mq|m²)\.? ?({_FIGURE})(?![\w.,])", re.IGNORECASE)  # mq 6.72, as in Italy
_LENGTH = r"""\d+(?:[.,]\d+)?(?: ?(?:'|"|mm|cm|m)(?:[- ]?\d+"?)?)?"""
_SIZES = re.compile(  # 3.2 x 4.1, h = 2.50, +12.35
    rf"(?<!\w){_LENGTH} ?[x×] ?{_LENGTH}|\b\w{{1,4}}\.? ?[=:] ?[-+±]?{_LENGTH}|(?<!\w)[+±] ?{_LENGTH}", re.IGNORECASE
)
# A height or a level with no sign before its figure. "H 2.01" may be a room, but "H 2,50" and "H 2.50 m" are not.
_HEIGHTS = re.compile(
    rf"\b(?:hsp|hsd|hsfp|lrh|clg|ffl|okff|(?:h|rh|lh|ch|pd|alt)(?=\.? ?\d+(?:,\d|'|[.\d]* ?[cm]?m\b)))\.? ?{_LENGTH}",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"(?:[^\W\d_]{1,2}[-. ]?)?\d{1,4}(?:[-./]\d{1,4}){0,2}[^\W\d_]?")
_WORD = re.compile(r"[^\W\d_]{3}")
# A text with one of these words is about a part of the building, even where it names a room.
_NOTE = """door window wall ceiling slab beam stud min max typ note provide see above below access hatch up dn down
    plan scale section elevation detail drawing tür fenster wand grundriss maßstab schnitt porte mur échelle puerta
    ventana muro planta parede janela"""
_MOST_WORDS, _MOST_LETTERS = 6, 48
_SQUARE_FOOT_M2 = 0.3048**2


@dataclass(frozen=True, eq=False)
class Label:
    at: Array
    layer: str
    name: str = ""
    number: str = ""
    area_m2: float | None = None
    height: float = 0.0  # of its letters
    is_sure: bool = False  # it names a room for certain, and so may part one from the next

    @property
    def reach_m(self) -> float:
        """Half its width."""
        return 0.4 * self.height * len(self.name)

    @property
    def lettering(self) -> tuple[str, float]:
        return self.layer, round(self.height, 3)

    @property
    def is_known(self) -> bool:
        """Its own words show that it is a room's, and not only its lettering."""
        return bool(self.name and (self.area_m2 or known_share(self.name) >= 0.5))

    @property
    def is_outdoors(self) -> bool:
        return set(meanings_of(self.name)) == {OUTDOORS}


def labels_of(texts: list[Text], roles: Roles) -> list[Label]:
    """All that might be labels. Those that are sure use known words or give an area, on a layer of such."""
    told = roles.settings.labels is not None
    texts = [one for one in texts if "labels" in roles.chosen(one.layer) or not (told or _is_ignored(one, roles))]
    texts = [one._replace(lines=tuple(map(_with_unit_last, one.lines))) for one in texts]
    labels = [label for stack in _stacks(texts) if (label := _read(stack))]
    counts = Counter(label.layer for label in labels if label.is_known)
    most = max(counts.values(), default=0)

    def has_labels(layer: str) -> bool:
        return told or roles.of_layer(layer) == "labels" or counts[layer] >= most / 3

    labels = [
        replace(label, is_sure=label.is_known and (has_labels(label.layer) or bool(label.area_m2))) for label in labels
    ]
    # Where most names in one lettering are rooms', so is a short one that is in no vocabulary.
    named = Counter(label.lettering for label in labels if label.name)
    sure = Counter(label.lettering for label in labels if label.is_sure)
    alike = {lettering for lettering, count in sure.items() if count >= max(0.7 * named[lettering], 3)}
    return [
        replace(one, is_sure=True) if one.lettering in alike and 0 < len(one.name.split()) < 3 else one
        for one in labels
    ]


def naming_layers(labels: list[Label], room_of: Array, rooms: int, roles: Roles) -> set[str]:
    """The layers whose other texts may name a room too. With no known word, it is the one that names most rooms."""
    layers = {
        one.layer for one in labels if one.is_sure or "labels" in (roles.of_layer(one.layer), *roles.chosen(one.layer))
    }
    if any(label.is_sure for label in labels):
        return layers
    names: dict[str, dict[int, str]] = defaultdict(dict)
    for label, room in zip(labels, room_of.tolist(), strict=True):
        if room >= 0 and roles.of_layer(label.layer) in ("mixed", "rooms", "ignored", "walls"):
            names[label.layer][room] = label.name or label.number
    scores = {layer: len(set(each.values())) for layer, each in names.items()}
    best = max(scores, key=scores.__getitem__, default=None)
    return layers or ({best} if best is not None and scores[best] >= rooms / 4 else set())


def _is_ignored(text: Text, roles: Roles) -> bool:
    return roles.chosen(text.layer) == ["ignored"]


def _with_unit_last(line: str) -> str:
    return line if _AREA.search(line) else _UNIT_FIRST.sub(r"\2 \1", line)


def _stacks(texts: list[Text]) -> Iterator[list[Text]]:
    """Texts that stand close under one another are lines of one label. An area or a number may be on another layer."""
    if not texts:
        return
    at, height = np.array([one.at for one in texts]), np.array([one.height for one in texts])
    half = np.array([[0.25 * max(map(len, one.lines)), 0.8 * len(one.lines) + 0.45] for one in texts]) * height[:, None]
    boxes = shapely.box(*(at - half).T, *(at + half).T)
    one, other = shapely.STRtree(boxes).query(boxes)
    layer = np.unique([text.layer for text in texts], return_inverse=True)[1]
    is_area = np.array([_AREA.fullmatch(text.lines[0]) is not None for text in texts])
    alike = (layer[one] == layer[other]) & (
        np.abs(height[one] - height[other]) < 0.5 * np.maximum(height[one], height[other])
    )
    stacked = alike & (np.abs(at[one, 1] - at[other, 1]) > 0.6 * np.minimum(height[one], height[other]))
    stacked &= np.abs(at[one, 0] - at[other, 0]) < np.maximum(half[one, 0], half[other, 0]) * 1.6
    # An area belongs to the nearest name only, or it would tie two labels together.
    apart = np.where(is_area[one] & ~is_area[other], np.linalg.norm(at[one] - at[other], axis=1), np.inf)
    apart[[not _WORD.search(texts[i].lines[0]) for i in other]] = np.inf
    nearest = np.full(len(texts), np.inf)
    np.minimum.at(nearest, one, apart)
    linked = (stacked & ~is_area[one] & ~is_area[other]) | (np.isfinite(apart) & (apart == nearest[one]))
    for members in mesh.members(mesh.components(len(texts), one[linked], other[linked])):
        yield sorted((texts[i] for i in members), key=lambda text: (bool(_AREA.fullmatch(text.lines[0])), -text.at[1]))


def _read(stack: list[Text]) -> Label | None:
    """The name starts at the first line with words, and ends at the first line after that with none."""
    lines = list(dict.fromkeys(line for text in stack for line in text.lines))
    area = next((found for line in lines if (found := _AREA.search(line))), None)
    lines = [_HEIGHTS.sub("", _SIZES.sub("", _AREA.sub("", line))) for line in lines]
    lines = [line.replace("()", "").strip(" ,:;=(") for line in lines]
    is_name = [bool(line and (_WORD.search(line) or any(meanings_of(line)))) for line in lines]
    start = is_name.index(True) if any(is_name) else len(lines)
    named = lines[start : [*is_name, False, False].index(False, start)]
    number = next((line for line in lines if line not in named and _NUMBER.fullmatch(line)), "")
    while len(named) > 1 and (_is_a_note(" ".join(named)) or ":" in named[-1]) and known_share(named[0]) == 1:
        named.pop()  # finishes and remarks under a name
    name = " ".join(named).strip(" -")
    if _is_a_note(name) or not (name or number or area):
        return None
    head = next((text for text in stack if named and any(named[0] in line for line in text.lines)), stack[0])
    at = np.mean([text.at for text in stack], axis=0)
    return Label(at, head.layer, name, number, _square_metres(area), head.height)


def _is_a_note(name: str) -> bool:
    return (
        len(name) > _MOST_LETTERS
        or len(name.split()) > _MOST_WORDS
        or bool(pattern_of(_NOTE).search(plain_words(name)))
    )


def _square_metres(area: re.Match[str] | None) -> float | None:
    """A mark before three digits groups thousands, as areas are given to two decimals at most."""
    if not area:
        return None
    figure = float(re.sub(r"[.,' ](?=\d{3}(?!\d))", "", area["figure"]).replace(",", "."))
    return figure * (_SQUARE_FOOT_M2 if area["feet"] else 1) or None
