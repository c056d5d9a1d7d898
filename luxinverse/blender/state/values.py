"""Between a property group and the fields of the same names in the brief."""

from collections.abc import Iterable, Mapping
from typing import Any

from .product_properties import KINDS


def read(group: Any, keys: Iterable[str]) -> dict[str, Any]:
    """A value whose tick box is off reads as None."""
    return {key: _value(group, key) if getattr(group, f"use_{key}", True) else None for key in keys}


def write(group: Any, values: Mapping[str, Any], keys: Iterable[str]) -> None:
    for key in keys:
        value = values.get(key)
        if hasattr(group, f"use_{key}"):
            setattr(group, f"use_{key}", value is not None)
        if value is not None:
            setattr(group, _stored_name(group, key), set(value) if key == "kinds" else value)


def tidy(value: Any) -> Any:
    """Drop the noise of single precision: a 0.7 m grid must divide 7 m into ten cells, not eleven."""
    if isinstance(value, float):
        return float(f"{value:.6g}")
    if isinstance(value, str | int):
        return value
    return tuple(float(f"{part:.7g}") for part in value)


def as_tuples(value: Any) -> Any:
    """What JSON made lists of."""
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value


def _value(group: Any, key: str) -> Any:
    value = getattr(group, _stored_name(group, key))
    if key == "kinds":
        return tuple(kind for kind in KINDS if kind in value)
    if key == "cct":
        return tidy(sorted(value))
    return None if (key, value) in (("mounting", "any"), ("ceiling_type", "automatic")) else tidy(value)


def _stored_name(group: Any, key: str) -> str:
    return f"{key}_m" if hasattr(group, f"{key}_m") else key
