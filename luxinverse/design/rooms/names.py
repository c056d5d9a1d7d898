"""Guessing the presets of a building's rooms from their names. The words are in `words`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from ..standards.presets import PRESETS
from .words import FILLERS, SHAFT, SKIPS, USES, VOID, VOID_OVER, WEAK_USES

# A use: its preset in a home, and elsewhere.
BY_BUILDING: dict[str, tuple[str | None, str | None]] = {
    "any_room": ("living_room", None),
    "bathroom": ("bathroom", "shower_room"),
    "cooking": ("home_kitchen", "kitchen"),
    "dining": ("living_room", "canteen"),
    "garage": ("garage", "car_park"),
    "hall": ("corridor", "entrance_hall"),
    "kitchenette": ("home_kitchen", "break_room"),
    "library": ("home_office", "library"),
    "lounge": ("living_room", "waiting_room"),
    "office": ("home_office", "office"),
    "reception": ("living_room", "reception"),
    "services": ("utility_room", "plant_room"),
}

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
_HOMELY = ("living_room", "bedroom", "bathroom")
_WORKING = (
    "office",
    "meeting_room",
    "classroom",
    "lecture_hall",
    "laboratory",
    "retail",
    "warehouse",
    "canteen",
    "restaurant",
)
_CLINICAL = ("ward", "examination_room")
_IN_A_HOTEL = {"bedroom": "hotel_room", "corridor": "hotel_corridor", "bathroom": "bathroom", "dining": "restaurant"}
_BEDROOMS_OF_ONE_HOME = 8

_BETWEEN_USES = re.compile(r"(?<=\w\w)\.?\s*/|[+&,;]|\s(?:and|und|et|y|и|with|mit|avec|con|met)\s", re.IGNORECASE)
# Words that name the room itself, whatever stands beside them: "Büro Lager", "Store office".
_AN_OFFICE = re.compile(r"^(buro|bureau|oficina|despacho|ufficio)\b|\boffice$")


class Guess(NamedTuple):
    """A preset, or the reason to leave the place unlit, or neither when the name says nothing."""

    preset: str | None
    skipped: str


class _Match(NamedTuple):
    start: int
    end: int
    meaning: str
    weak: bool


def guess_presets(names: Sequence[str]) -> list[Guess]:
    """One guess for each name. Give all the rooms of a building at once: each is the others' context."""
    uses = _count_uses(names)
    return [_guess(name, uses) for name in names]


def presets_for(uses: Sequence[str], names: Sequence[str]) -> tuple[list[str | None], bool]:
    """For the uses that some rooms' furniture suggests, beside rooms of these names. And whether they are a home's."""
    every = _count_uses(names) + Counter(uses)
    return [_preset(use, every) for use in uses], _is_home(every)


def is_home(names: Sequence[str]) -> bool:
    """Whether these are the rooms of a house or of flats."""
    return _is_home(_count_uses(names))


def _count_uses(names: Sequence[str]) -> Counter[str]:
    return Counter(meaning for name in names for meaning in _meanings(name))


def _is_home(uses: Counter[str]) -> bool:
    homely = sum(uses[use] for use in _HOMELY)
    working = sum(uses[use] for use in _WORKING)
    lived_in = uses["living_room"] + uses["bedroom"] > 0  # showers alone may be a gym's
    return lived_in and homely > working and not _is_hotel(uses) and not _is_hospital(uses)


def _is_hotel(uses: Counter[str]) -> bool:
    households = uses["living_room"] + uses["cooking"]
    serves_guests = uses["reception"] and (uses["canteen"] or uses["restaurant"]) and not uses["living_room"]
    many_beds = uses["bedroom"] > _BEDROOMS_OF_ONE_HOME * max(households, 1)
    return bool(uses["hotel_room"] or many_beds or (serves_guests and uses["bedroom"]))


def _is_hospital(uses: Counter[str]) -> bool:
    """A house with a doctor's room is none."""
    return sum(uses[use] for use in _CLINICAL) > uses["living_room"]


def _guess(name: str, uses: Counter[str]) -> Guess:
    meanings = _meanings(name)
    presets = [preset for use in meanings if use and use not in SKIPS and (preset := _preset(use, uses))]
    if presets:
        return Guess(max(presets, key=lambda key: PRESETS[key].average), "")
    return Guess(None, meanings[-1] if meanings and all(meaning in SKIPS for meaning in meanings) else "")


def _preset(use: str, uses: Counter[str]) -> str | None:
    at_home, elsewhere = BY_BUILDING.get(use, (use, use))
    if _is_home(uses):
        return at_home
    if use == "bedroom" and _is_hospital(uses):
        return "ward"
    if use in _IN_A_HOTEL and _is_hotel(uses) and not _is_hospital(uses):
        return _IN_A_HOTEL[use]
    serves_meals = uses["canteen"] or uses["restaurant"] or uses["dining"] or uses["bedroom"] or uses["ward"]
    if use == "cooking" and uses["office"] and not serves_meals:
        return "break_room"
    return elsewhere


@lru_cache(maxsize=4096)
def _meanings(name: str) -> tuple[str, ...]:
    """The uses and the reasons to skip that a name lists. An empty one stands for words that are not known."""
    if not name:  # as in a bare model, which need not wait for the patterns to be compiled
        return ()
    parts = [_plain(part) for part in _BETWEEN_USES.split(_split_camel_case(name))]
    return tuple(meaning for part in parts for meaning in _part_meanings(part))


def _part_meanings(text: str) -> list[str]:
    if _pattern(VOID_OVER).match(text):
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
        or _pattern(FILLERS).fullmatch(word[0])
        or any(match.start < word.end() and word.start() < match.end for match in matches)
        for word in re.finditer(r"\w+", text)
    )


def _matches(text: str) -> list[_Match]:
    found = [
        _Match(*hit.span(), meaning, table is WEAK_USES)
        for table in (USES, WEAK_USES, SKIPS)
        for meaning, entries in table.items()
        for hit in _pattern(entries).finditer(text)
    ]
    longest = [match for match in found if not any(_inside(match, other) for other in found)]
    return sorted(match for match in longest if not any(_qualifies(match, other, text) for other in longest))


def _inside(match: _Match, other: _Match) -> bool:
    return other.start <= match.start and match.end <= other.end and match[:2] != other[:2]


def _qualifies(match: _Match, head: _Match, text: str) -> bool:
    """The last part of a compound says what it is: a Küchenlager is a store."""
    return match.end <= head.start and " " not in text[match.end : head.start]


@cache
def _pattern(entries: str) -> re.Pattern[str]:
    """Any of the entries, the longest first."""
    return re.compile("|".join(_expression(entry) for entry in sorted(entries.split(), key=len, reverse=True)))


def _expression(entry: str) -> str:
    stem = _plain(entry)
    plural = "(?:s|es|e|n|en)?" if len(stem) > 4 else "s?"  # short words would turn into others: "hall", "Halle"
    start = "" if entry.startswith("*") else r"\b"
    return start + stem.replace(" ", " ?") + ("" if entry.endswith("*") else plural + r"\b")


def _split_camel_case(name: str) -> str:
    name = unicodedata.normalize("NFC", name)
    return "".join(f" {c}" if c.isupper() and name[at - 1 : at].islower() else c for at, c in enumerate(name))


def _plain(text: str) -> str:
    """Small letters and single spaces only, with "ü", "ue" and "u" alike."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[aou])e", "", letters)))
