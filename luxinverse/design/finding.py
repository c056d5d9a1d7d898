"""What a result has to say besides its figures. Logic reads a finding's code, and never its text.

A text that is a phrase keeps its template and its values, so that a report can give it in another language.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ..arrays import Vector
from ..language import Phrase, filled, joined, phrase

Code = Literal[
    "model",  # about the model's files, size or materials
    "no_ceiling",
    "no_glass",
    "too_bright",
    "marks",
    "rule_matches_nothing",
    "rule_not_followed",
    "skipped",
    "standard",
    "not_judged",
    "not_calculated",
    "limit_missed",
    "between_points",
    "unlit_points",
    "misplaced",
    "unbuildable",
    "under_the_standard",  # the model's author asks for less light than it does
    "overlit",
    "no_mount",
    "next_door",
    "remedy",
    "glare_method",
    "search",
    "irregular",  # an array that was the last resort
    "catalogue",
    "product",
    "product_conflict",  # between two choices of the user's
    "product_missing",  # the catalogue has nothing of the sort that a scheme asks for its general layer,
    "layer_missing",  # or for another
    "daylight",
    "controls",  # and the hours of use
    "escape",  # about the exits and routes
    "no_exit",
    "no_way_out",
    "emergency_limit_missed",
    "existing",  # about the light fixtures that the model has,
    "existing_assumed",  # and what had to be assumed of them
    "energy_code",
    "over_allowance",
    "control_missing",
    "files",
    "stored",  # by a version that had no codes
]


@dataclass(frozen=True)
class Finding:
    code: Code
    words: tuple[str, ...]  # its text, in pieces: the title of a room or a zone, and sentences
    room: str = ""
    routine: bool = False  # a note, and no cause for alarm
    rule: int = 0  # the number of the [[room]] table that it is about

    @property
    def text(self) -> str:
        return joined(self.words, "")

    @property
    def where(self) -> Vector | None:
        """The first place that it names."""
        return next(filter(None, map(_place, _parts(self.words))), None)

    def under_its_title(self, title: str) -> str:
        """Without the lead of a missed limit, where the reader knows which room is meant."""
        is_known = self.code == "limit_missed" and self.words[0] == title
        return replace(self, words=self.words[2:]).text if is_known else self.text

    def retold(self, room: str, titles: Mapping[str, str], move: Callable[[Vector], Vector]) -> "Finding":
        """Of another room that is the same, with its titles and its places."""

        def told(text: str) -> str:
            if text in titles or not isinstance(text, Phrase):
                return titles.get(text, text)
            if point := _place(text):
                return at(move(point))
            values = {key: told(one) if isinstance(one, Phrase) else one for key, one in text.values.items()}
            return filled(text.template, text.many, **values)

        return replace(self, words=tuple(map(told, self.words)), room=self.room and room)


def warning(code: Code, *words: str | Vector, room: str = "") -> Finding:
    return Finding(code, tuple(one if isinstance(one, str) else at(one) for one in words), room)


def note(code: Code, *words: str | Vector, room: str = "") -> Finding:
    return replace(warning(code, *words, room=room), routine=True)


def warnings_of(code: Code, texts: Iterable[str]) -> list[Finding]:
    return [warning(code, text) for text in texts]


def texts(findings: Iterable[Finding], *, routine: bool = False) -> list[str]:
    return list(dict.fromkeys(one.text for one in findings if one.routine == routine))


def at(point: Vector) -> str:
    x, y, z = map(float, point)
    return phrase("({x:.2f}, {y:.2f}, {z:.2f}) m", x=x, y=y, z=z)


def quoted(name: str) -> str:
    return phrase('"{name}"', name=name)


def part_of(room: str, part: str) -> str:
    """The name of a zone, such as "Office, desk 2"."""
    return phrase("{room}, {part}", room=room, part=part)


def titled_room(name: str) -> str:
    return phrase('Room "{name}"', name=name)


def titled_task(name: str) -> str:
    return phrase('Task "{name}"', name=name)


def titled_zone(name: str) -> str:
    return phrase('Zone "{name}"', name=name)


def _parts(texts: Iterable[object]) -> Iterator[Phrase]:
    for text in texts:
        if isinstance(text, Phrase):
            yield text
            yield from _parts(text.values.values())


def _place(text: Phrase) -> Vector | None:
    values = text.values
    return (values["x"], values["y"], values["z"]) if values.keys() == {"x", "y", "z"} else None
