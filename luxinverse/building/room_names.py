"""What the name of a room says that it is for. The words are in `room_words`."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from .room_words import FILLERS, SHAFT, SKIPS, USES, VOID, VOID_OVER, WEAK_USES

_SERVING = {
    "corridor",
    "hotel_corridor",
    "stairs",
    "entrance_hall",
    "store_room",
    "toilet",
    "bathroom",
    "changing_room",
    "waiting_room",
}
_BETWEEN_USES = re.compile(r"(?<=\w\w)\.?\s*/|[+&,;]|\s(?:and|und|et|y|и|with|mit|avec|con|met)\s", re.IGNORECASE)
# Words that name the room itself, whatever stands beside them: "Büro Lager", "Store office".
_AN_OFFICE = re.compile(r"^(buro|bureau|oficina|despacho|ufficio)\b|\boffice$")


class _Match(NamedTuple):
    start: int
    end: int
    meaning: str
    weak: bool


@lru_cache(maxsize=4096)
def meanings_of(name: str) -> tuple[str, ...]:
    """The uses and the reasons to skip that a name lists. An empty one stands for words that are not known."""
    if not name:  # as in a bare model, which need not wait for the patterns to be compiled
        return ()
    parts = [_plain(part) for part in _BETWEEN_USES.split(_split_camel_case(name))]
    return tuple(meaning for part in parts for meaning in _part_meanings(part))


def known_share(name: str) -> float:
    """The share of a name's words that say what a room is for, leaving out fillers and single letters."""
    text = plain_words(name)
    if not any(meanings_of(name)):
        return 0.0
    matches, words = _matches(text), list(re.finditer(r"\w+", text))
    known = [word for word in words if any(one.start < word.end() and word.start() < one.end for one in matches)]
    others = [word for word in words if word not in known and len(word[0]) > 2]
    return (len(known) or 1) / ((len(known) or 1) + sum(not pattern_of(FILLERS).fullmatch(one[0]) for one in others))


def _part_meanings(text: str) -> list[str]:
    if pattern_of(VOID_OVER).match(text):
        return [VOID]
    if _AN_OFFICE.search(text):
        return ["office"]
    matches = _matches(text)
    skips = [match for match in matches if match.meaning in SKIPS]
    rooms = [match for match in matches if match.meaning not in SKIPS]
    if any(skip.meaning == SHAFT for skip in skips) and _only_services(rooms) and _only_fillers(text, matches):
        return [SHAFT]
    if rooms:
        uses = [room.meaning for room in rooms if not room.weak] or [room.meaning for room in rooms]
        # "Kitchen store" is a store, and "Office corridor" a corridor.
        return [use for use in uses if use in _SERVING] or uses
    # "Terrace room" is no terrace: one word that is not known, and nothing is skipped.
    return [skip.meaning for skip in skips] if _only_fillers(text, skips) else [""]


def _only_services(rooms: list[_Match]) -> bool:
    return all(room.meaning in ("plant_room", "services") for room in rooms)


def _only_fillers(text: str, matches: list[_Match]) -> bool:
    """Whether the words that no match touches are all single letters or fillers."""
    return all(
        len(word[0]) == 1
        or pattern_of(FILLERS).fullmatch(word[0])
        or any(match.start < word.end() and word.start() < match.end for match in matches)
        for word in re.finditer(r"\w+", text)
    )


def _matches(text: str) -> list[_Match]:
    found = [
        _Match(*hit.span(), meaning, table is WEAK_USES)
        for table in (USES, WEAK_USES, SKIPS)
        for meaning, entries in table.items()
        for hit in pattern_of(entries).finditer(text)
    ]
    longest = [match for match in found if not any(_inside(match, other) for other in found)]
    return sorted(match for match in longest if not any(_qualifies(match, other, text) for other in longest))


def _inside(match: _Match, other: _Match) -> bool:
    return other.start <= match.start and match.end <= other.end and match[:2] != other[:2]


def _qualifies(match: _Match, head: _Match, text: str) -> bool:
    """The last part of a compound says what it is: a Küchenlager is a store."""
    return match.end <= head.start and " " not in text[match.end : head.start]


@cache
def pattern_of(entries: str) -> re.Pattern[str]:
    """Any of the entries, the longest first."""
    return re.compile("|".join(_expression(entry) for entry in sorted(entries.split(), key=len, reverse=True)))


def _expression(entry: str) -> str:
    stem = _plain(entry)
    plural = "(?:s|es|e|n|en)?" if len(stem) > 4 else "s?"  # short words would turn into others: "hall", "Halle"
    start = "" if entry.startswith("*") else r"\b"
    return start + stem.replace(" ", " ?") + ("" if entry.endswith("*") else plural + r"\b")


def plain_words(name: str) -> str:
    """As `pattern_of` expects them."""
    return _plain(_split_camel_case(name))


def _split_camel_case(name: str) -> str:
    name = unicodedata.normalize("NFC", name)
    return "".join(f" {c}" if c.isupper() and name[at - 1 : at].islower() else c for at, c in enumerate(name))


def _plain(text: str) -> str:
    """Small letters and single spaces only, with "ü", "ue" and "u" alike."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[aou])e", "", letters)))
