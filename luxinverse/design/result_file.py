"""A result as result.json, for scripts; and a job's data as bytes, for the worker and the .blend."""

import json
import math
import struct
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..building import room as room_module
from ..building.room import Room
from ..daylight import figures
from ..errors import InputError
from ..files import replacing
from ..geometry import model as model_module
from ..photometry.product import Product
from ..photometry.stored import from_dict, to_dict
from ..version import __version__
from . import brief as brief_module
from . import result as result_module
from .brief import Luminaire
from .products import left_out
from .result import Design, Energy, Result, ZoneResult

RESULT_FORMAT = 1
PACK_FORMAT = 2  # Adding a field with a default needs no new number. Renaming a field or a class does.

_MAGIC = b"LUXINV"
_PREFIX = struct.Struct("<6sHIQ")  # magic, format, CRC-32 of the rest, length of the JSON before the arrays
_CLASSES: dict[str, Any] = {
    name: kind
    for module in (brief_module, figures, model_module, room_module, result_module)
    for name, kind in vars(module).items()
    if isinstance(kind, type) and is_dataclass(kind) and kind.__module__ == module.__name__
}
_FORMER_NAMES = {"Placement": "Luminaire"}  # of classes, in format 1


def write_result(result: Result, path: str | Path) -> None:
    """The best design at the top level, and the others under "alternatives"."""
    best = _design(result, result.best)
    data = {
        "format": RESULT_FORMAT,
        "version": __version__,
        "feasible": best["feasible"],
        "watts": best["watts"],
        "lower_bound_watts": result.lower_bound_watts,
        "floor_area_m2": result.floor_area_m2 or None,
        "maintenance_factor": result.brief.maintenance_factor,
        "visibility": result.visibility,
        "seconds": {"precompute": 0.0, "search": 0.0, **result.seconds},
        "stopped": result.stopped,
        **best,
        "warnings": result.best.warnings + result.warnings,
        "notes": list(filter(None, (*result.notes, left_out.summary(result.left_out)))),
        "left_out": [{"file": file, "reason": reason} for file, reason in result.left_out],
        "skipped": [{"file": file, "error": reason} for file, reason in result.skipped],
        "alternatives": [_design(result, design) for design in result.designs[1:]],
    }
    with replacing(Path(path)) as draft:
        draft.write_bytes(_json(data).encode("ascii") + b"\n")


def _design(result: Result, design: Design) -> dict[str, Any]:
    return {
        "label": design.label,
        "feasible": design.feasible,
        "watts": design.watts,
        "watts_per_m2": design.watts / result.floor_area_m2 if result.floor_area_m2 else None,
        "cost": design.cost,
        "difference": design.difference,
        "warnings": design.warnings,
        **_energy(design.energy, None, result.floor_area_m2),
        "rooms": [_room(design, room) for room in result.rooms],
        "luminaires": [
            _luminaire(placed) | {"control_group": (design.energy and int(design.energy.groups[i])) or None}
            for i, placed in enumerate(design.luminaires)
        ],
        "zones": [
            _zone(zone) | {"daylight": _daylight(zone, result.daylight.zones[i] if result.daylight else None)}
            for i, zone in enumerate(design.zones)
        ],
    }


def _energy(energy: Energy | None, room: str | None, area_m2: float) -> dict[str, Any]:
    return {
        "kwh_per_year": energy and energy.kwh(room),
        "kwh_per_year_without_daylight": energy and energy.kwh_without(room),
        "kwh_per_m2": energy.kwh(room) / area_m2 if energy and area_m2 else None,
        "daylight_saving": energy and energy.saving(room),
    }


def _daylight(zone: ZoneResult, own: figures.ZoneDaylight | None) -> dict[str, Any] | None:
    if not own:
        return None
    from scipy.spatial import cKDTree  # enabling the add-on imports this file

    order = np.arange(len(zone.points))
    if not np.array_equal(own.points, zone.points):  # a twin's points are those of another room, moved
        order = cKDTree(own.points).query(zone.points)[1]
    by_point = {key: getattr(own, key) for key in ("factor", "mean_lux", "autonomy_300", "sun_hours_1000")}
    of_zone = {key: getattr(own, key) for key in ("mean_factor", "sda", "ase", "en_17037")}
    return of_zone | {key: None if values is None else values[order] for key, values in by_point.items()}


def _room(design: Design, room: Room) -> dict[str, Any]:
    verdict = {"feasible": design.verdict(room.name), "watts": design.watts_in(room.name)}
    return room.described() | verdict | _energy(design.energy, room.name, room.area_m2)


def _luminaire(placed: Luminaire) -> dict[str, Any]:
    named = {key: getattr(placed.product, key) for key in ("file", "name", "maker", "kind", "mounting", "cct", "cri")}
    own = {key: getattr(placed, key) for key in ("position", "aim", "c0", "dimming", "watts", "locked")}
    return named | own | {"room": placed.room or None, "size_m": placed.product.body_size_m[:2]}


def _zone(zone: ZoneResult) -> dict[str, Any]:
    main = ("name", "average", "minimum", "maximum", "uniformity", "variation", "ugr", "ugr_table")
    more = ("ugr_observers", "area_m2", "height_m", "border_m", "spacing_m")
    return {
        **{key: getattr(zone, key) for key in main + more},
        "room": zone.room or None,
        "checks": [asdict(check) | {"room": check.room or None} for check in zone.checks],
        **{key: getattr(zone, key) for key in ("points", "normals", "lux")},
        "weights": np.full(len(zone.lux), 1 / len(zone.lux)) if zone.weights is None else zone.weights,
    }


def _json(value: Any, indent: str = "") -> str:
    """Strict JSON, with null for what is not finite and each list of numbers on one line."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    inner = indent + "  "
    if isinstance(value, dict):
        lines = (f"{inner}{json.dumps(key)}: {_json(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], dict | str):
            return "[\n" + ",\n".join(inner + _json(item, inner) for item in value) + f"\n{indent}]"
        with suppress(ValueError, TypeError):  # plain finite numbers, as nearly all are
            return json.dumps(value, allow_nan=False)
        return "[" + ", ".join(map(_json, value)) + "]"
    return "null" if isinstance(value, float) and not math.isfinite(value) else json.dumps(value)


def pack(thing: object, also: Sequence[type] = ()) -> bytes:
    """JSON followed by raw arrays. Each product is stored once. `also` names further data classes."""
    packer = _Packer([*_CLASSES.values(), *also])
    root = json.dumps(packer.encode(thing), separators=(",", ":"))
    header = f'{{"products":[{",".join(packer.products)}],"root":{root}}}'.encode("ascii")
    checksum = zlib.crc32(header)
    for block in packer.blocks:
        checksum = zlib.crc32(block, checksum)
    return b"".join([_PREFIX.pack(_MAGIC, PACK_FORMAT, checksum, len(header)), header, *packer.blocks])


def unpack(data: bytes, also: Sequence[type] = ()) -> Any:
    """What `pack` was given. Builds only this package's data classes, and runs nothing from the bytes."""
    if len(data) < _PREFIX.size or data[: len(_MAGIC)] != _MAGIC:
        raise InputError("The stored Luxinverse data is damaged: it does not begin as it should.")
    _, version, checksum, length = _PREFIX.unpack_from(data)
    if version > PACK_FORMAT:
        raise InputError(
            f"The data was stored by a newer Luxinverse (format {version}; this one reads up to "
            f"{PACK_FORMAT}). Update the add-on."
        )
    body = memoryview(data)[_PREFIX.size :]
    if zlib.crc32(body) != checksum:
        raise InputError("The stored Luxinverse data is damaged: its checksum is wrong.")
    try:
        header = json.loads(bytes(body[:length]))
        classes = _CLASSES | {kind.__name__: kind for kind in also}
        thing = _decode(header["root"], [from_dict(item) for item in header["products"]], body[length:], classes)
        return _from_format_1(thing) if version == 1 else thing
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"The stored Luxinverse data is damaged: {error!r}.") from error


def _from_format_1(thing: Any) -> Any:
    """Its zones were the brief's, one for one."""
    for design in thing.designs if isinstance(thing, Result) else []:
        for zone, asked in zip(design.zones, thing.brief.zones, strict=False):
            zone.asked = asked
    return thing


class _Packer:
    """Tuples become JSON lists. Whatever else JSON lacks becomes an object whose "$" names its kind."""

    def __init__(self, classes: list[type]) -> None:
        self._classes = classes
        self.products: dict[str, int] = {}  # by their JSON, so that equal copies count as one
        self.blocks: list[memoryview] = []
        self._numbers: dict[Product, int] = {}
        self._offset = 0

    def encode(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, tuple):
            return [self.encode(item) for item in value]
        if isinstance(value, list):
            return {"$": "list", "items": [self.encode(item) for item in value]}
        if isinstance(value, dict):
            return {"$": "dict", "items": {key: self.encode(item) for key, item in value.items()}}
        if isinstance(value, np.ndarray):
            return self._array(value)
        if isinstance(value, Product):
            if value not in self._numbers:
                self._numbers[value] = self.products.setdefault(json.dumps(to_dict(value)), len(self.products))
            return {"$": "product", "number": self._numbers[value]}
        if type(value) not in self._classes:
            raise TypeError(f"A {type(value).__name__} cannot be packed")
        stored = {field.name: self.encode(getattr(value, field.name)) for field in fields(value)}
        return {"$": type(value).__name__, **stored}

    def _array(self, array: Array) -> dict[str, Any]:
        self.blocks.append(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
        offset, self._offset = self._offset, self._offset + array.nbytes
        return {"$": "array", "type": array.dtype.str, "shape": array.shape, "offset": offset}


def _decode(value: Any, products: list[Product], blocks: memoryview, classes: dict[str, Any]) -> Any:
    if isinstance(value, list):
        return tuple([_decode(item, products, blocks, classes) for item in value])
    if not isinstance(value, dict):
        return value
    match value["$"]:
        case "list":
            return [_decode(item, products, blocks, classes) for item in value["items"]]
        case "dict":
            return {key: _decode(item, products, blocks, classes) for key, item in value["items"].items()}
        case "product":
            return products[value["number"]]
        case "array":
            dtype = np.dtype(value["type"])
            if dtype.kind not in "biuf":
                raise TypeError(f"an array of {dtype}")
            flat = np.frombuffer(blocks, dtype, math.prod(value["shape"]), value["offset"])
            return flat.reshape(value["shape"]).copy()  # writable and aligned, as compiled code expects
    kind = classes[_FORMER_NAMES.get(value["$"]) or value["$"]]
    known = {name: item for name, item in value.items() if name in _field_names(kind)}
    nested = {name: item for name, item in known.items() if isinstance(item, list | dict)}
    return kind(**known | {name: _decode(item, products, blocks, classes) for name, item in nested.items()})


@cache
def _field_names(kind: type) -> frozenset[str]:
    return frozenset(field.name for field in fields(kind))
