"""Guessing the presets of a building's rooms from their names. The words are in `building.room_words`."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...building.room_names import meanings_of
from ...building.room_words import SKIPS
from ..standards.presets import PRESETS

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


class Guess(NamedTuple):
    """A preset, or the reason to leave the place unlit, or neither when the name says nothing."""

    preset: str | None
    skipped: str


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
    return Counter(meaning for name in names for meaning in meanings_of(name))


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
    meanings = meanings_of(name)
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
