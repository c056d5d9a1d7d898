"""Reading schemes: ours, and an office's own on top of those."""

import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, get_args

import numpy as np

from ...building.room import CeilingType, FurnishingKind, Task, TaskKind
from ...errors import InputError
from ...photometry.traits import CCT_RANGE, KINDS, PURPOSES
from ...text import read_text
from ..reading.check import BriefError, TablePlace, field_types
from ..reading.keys import known_word, typed_value
from ..reading.toml_text import parse_toml
from ..standards.presets import PRESETS
from .scheme import AXIS, DOOR, GENERAL, BuildingUse, Layer, Scheme

OURS = Path(__file__).with_name("schemes.toml")
MAX_BYTES, MAX_TABLES = 1024**2, 1_000

Tables = dict[str, dict[str, Any]]

_SORTS = (*(kind for kind in KINDS if kind not in ("other", "emergency")), *PURPOSES)
_WORDS: dict[str, Collection[str]] = {
    **dict.fromkeys(("general", "exposed", "high"), _SORTS),
    **dict.fromkeys(("clear_of", "around"), get_args(TaskKind)),
    "follows": (*get_args(TaskKind), DOOR),
    "tasks": (*get_args(TaskKind), *get_args(FurnishingKind)),
    "avoids": (*get_args(FurnishingKind), AXIS),
    "products": (*_SORTS, GENERAL),
    "rooms": PRESETS,
    "ceilings": get_args(CeilingType),
    "buildings": get_args(BuildingUse),
}
_RANGES = {
    "cct": CCT_RANGE,
    "cri": (0, 100),
    "pitch": (0.3, 5),
    "least_lumens": (0, 1e6),
    "most_lumens": (1, 1e6),
    "spacing": (0.3, 1e3),
    "clear_by": (0, 5),
    "hang_at": (0, 30),
    "height": (0.1, 30),
    "sensor_radius": (1, 30),
    "group_area": (4, 100_000),
}
_NEEDED = ("general", "exposed", "high", "products", "cct")
_WHERE_IT_HOLDS = ("rooms", "buildings", "ceilings", "around")
_LAYER_LISTS = ("always", "if_dark", "extras")
_SOLID = 0.72  # of the rectangle around it, that one top fills even if it is round
_FOR_ANY_ROOM = "plain"


@dataclass(frozen=True)
class Schemes:
    by_name: dict[str, Scheme]

    def of(self, preset: str | None, use: BuildingUse, tasks: Collection[Task] = (), ceiling: str = "") -> Scheme:
        """One for this building, ceiling or tasks comes before one for any, and a later one before an earlier."""
        fitting = [one for one in self.by_name.values() if preset in one.rooms and use in (one.buildings or [use])]
        fitting = [one for one in fitting if ceiling in (one.ceilings or [ceiling])]
        fitting = [
            one for one in fitting if not one.around or _is_one([own for own in tasks if own.kind in one.around])
        ]
        return max(
            reversed(fitting),
            key=lambda one: bool(one.buildings or one.ceilings or one.around),
            default=self.by_name[_FOR_ANY_ROOM],
        )


def _is_one(tasks: list[Task]) -> bool:
    """Tables that are pushed together into a U or a ring are not."""
    if len(tasks) != 1:
        return False
    corners = tasks[0].corners @ tasks[0].axes.T
    area = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).sum() / 2
    return bool(area > _SOLID * np.ptp(corners[..., :2].reshape(-1, 2), axis=0).prod())


def read_schemes(path: str | None = None) -> Schemes:
    """A table of the file at `path` changes ours of the same name, key by key, or else is added."""
    own = read_text(Path(path), MAX_BYTES) if path else ""
    return _read(own, Path(path or OURS))


@lru_cache(maxsize=4)
def _read(text: str, path: Path) -> Schemes:
    own = parse_toml(text, path)
    try:
        return _schemes(own)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _schemes(own: dict[str, Any]) -> Schemes:
    tables: dict[str, Tables] = {"layer": {}, "scheme": {}}
    for data in tomllib.loads(OURS.read_text(encoding="utf-8")), own:
        for heading, named in data.items():
            if (
                heading not in tables
                or not isinstance(named, dict)
                or not all(isinstance(one, dict) for one in named.values())
            ):
                raise InputError(f'"{heading}" is not known here. Head each table [scheme.NAME] or [layer.NAME].')
            if len(named) > MAX_TABLES:
                raise InputError(f"There are {len(named):,} tables of [{heading}]; the limit is {MAX_TABLES:,}.")
            for name, table in named.items():  # popped, so that what the user changed comes last
                tables[heading][name] = tables[heading].pop(name, {}) | table
    layers = {name: _layer(name, table) for name, table in tables["layer"].items()}
    for name in own.get("scheme", ()):  # first, so that a fault is told of its own table and not of one that is like it
        _scheme(name, tables["scheme"], layers)
    return Schemes({name: _scheme(name, tables["scheme"], layers) for name in tables["scheme"]})


def _layer(name: str, table: dict[str, Any]) -> Layer:
    place = TablePlace(f"layer.{name}")
    if "place" not in table:
        raise BriefError(place, "place", "place is missing: say where its luminaires go.")
    return Layer(name=name, **_typed(table, field_types(Layer), place))


def _scheme(name: str, tables: Tables, layers: dict[str, Layer]) -> Scheme:
    place, table, seen = TablePlace(f"scheme.{name}"), dict(tables[name]), [name]
    table = table if name == _FOR_ANY_ROOM else {"like": _FOR_ANY_ROOM} | table
    while like := table.pop("like", None):
        if (like := known_word(str(like), tables, place, "like")) in seen:
            raise BriefError(place, "like", f"like leads in a circle: {', '.join([*seen, like])}.")
        seen.append(like)
        inherited = {key: value for key, value in tables[like].items() if key not in _WHERE_IT_HOLDS}
        table = ({} if like == _FOR_ANY_ROOM else {"like": _FOR_ANY_ROOM}) | inherited | table
    values = _typed(table, field_types(Scheme) | dict.fromkeys(_LAYER_LISTS, tuple[str, ...]), place)
    for key in _LAYER_LISTS:
        values[key] = tuple(layers[known_word(one, layers, place, key)] for one in values.get(key, ()))
    return Scheme(name=name, **values)


def _typed(table: dict[str, Any], hints: dict[str, Any], place: TablePlace) -> dict[str, Any]:
    values = {}
    for written, value in table.items():
        key = known_word(written, [one for one in hints if one != "name"], place, written, "a key")
        is_list = hints[key] in (tuple[str, ...], tuple[float, ...])
        values[key] = typed_value(value, hints[key], place, key)
        if key in _WORDS:
            values[key] = tuple(known_word(word, _WORDS[key], place, key) for word in values[key])
        if key in _NEEDED and not values[key]:
            raise BriefError(place, key, f"{key} must list at least one.")
        for figure in (values[key] if is_list else [values[key]]) if key in _RANGES else ():
            if not _RANGES[key][0] <= figure <= _RANGES[key][1]:
                raise BriefError(
                    place, key, "{} is {:g}, but must be from {:g} to {:g}.".format(key, figure, *_RANGES[key])
                )
    return values
