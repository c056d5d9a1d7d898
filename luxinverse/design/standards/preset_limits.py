"""From a preset and the keys that the user wrote to a zone's final limits."""

from typing import Any

from .presets import PRESETS, WORK_PLANE_M

LIMITS = ("average", "uniformity", "minimum", "maximum", "ugr", "wall", "ceiling", "cylindrical")


def with_preset(key: str | None, written: dict[str, Any]) -> dict[str, Any]:
    """Keys of a zone. A limit written as True takes the preset's figure, if it has one, and False is none."""
    preset = PRESETS[key] if key else None
    values: dict[str, Any] = {"average": True, "uniformity": True, "ugr": True, "preset": key} if preset else {}
    # The work plane is the default above a floor; written out, it would float above a desk top too.
    if preset and preset.height != WORK_PLANE_M:
        values["height"] = preset.height
    values |= written
    for limit in LIMITS:
        if isinstance(wanted := values.get(limit), bool):
            figure = getattr(preset, limit, None)
            values[limit] = float(figure) if wanted and figure is not None else None
    return values
