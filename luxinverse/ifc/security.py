"""What marks a fixture as emergency lighting, as far as the file's schema has words for it."""

from typing import Any

from .fixtures import Fixture
from .records import Records, Value

SECURITY_LIGHTING = "SECURITYLIGHTING"
_ARROWS = {"ahead": "UpArrow", "left": "LeftArrow", "right": "RightArrow"}


def security_set(records: Records, fixture: Fixture, owner: Any) -> Any | None:
    """IFC2X3 has a property set for exit signs only."""
    sign = fixture.type.sign_height_m
    if not fixture.emergency or (records.is_2x3 and not sign):
        return None
    chosen = {"PictogramEscapeDirection": _ARROWS[fixture.arrow]} if sign else {}
    if not records.is_2x3:
        chosen["SecurityLightingType"] = "EMERGENCYEXITLIGHT" if sign else "SAFETYLIGHT"
    name, height = (
        ("Pset_LightFixtureTypeExitSign", "MinimumTextHeight")
        if records.is_2x3
        else ("Pset_LightFixtureTypeSecurityLighting", "FixtureHeight")
    )
    values: dict[str, Value] = {height: ("IfcPositiveLengthMeasure", sign and sign / records.metres)}
    return records.property_set(name, owner, values, *(records.enumerated(*one) for one in chosen.items()))
