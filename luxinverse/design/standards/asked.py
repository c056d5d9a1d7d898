"""From the limits that a zone or a room was given to its requirements."""

from ..brief import Zone
from .requirements import (
    Average,
    Maximum,
    Minimum,
    ObserverGlare,
    PowerDensity,
    Requirement,
    TableGlare,
    Uniformity,
)


def requirements_of(zone: Zone) -> tuple[Requirement, ...]:
    """In the order of their checks."""
    asked = (
        (Average, zone.average, "own"),
        (Minimum, zone.minimum, "own"),
        (Maximum, zone.maximum, "own"),
        (Uniformity, zone.uniformity, "own"),
        (Average, zone.wall, "wall"),
        (Average, zone.ceiling, "ceiling"),
        (Average, zone.cylindrical, "cylindrical"),
        (TableGlare, zone.ugr if zone.ugr_method != "observers" else None, "own"),
        (ObserverGlare, zone.ugr if zone.ugr_method != "table" else None, "own"),
        (PowerDensity, zone.power_density, "own"),
    )
    return tuple(kind(value, role) for kind, value, role in asked if value is not None)  # type: ignore[arg-type]
