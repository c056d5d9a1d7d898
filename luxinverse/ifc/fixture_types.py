"""A product as an IfcLightFixtureType, with its body, its light and its properties."""

from typing import Any

import numpy as np

from .fixtures import FixtureType
from .ours import OWN_TYPE_SET
from .records import Records, Value, label
from .security import SECURITY_LIGHTING

_NARROWEST_M, _THINNEST_M = 0.05, 0.02  # of the body of a product whose file gives no size
_MOUNTINGS = {
    "recessed": "Recessed",
    "surface": "Surface",
    "wall": "Surface",
    "pendant": "Suspended",
    "track": "TrackMounted",
    "pole": "Pole_Top",
    "standing": "FreeStanding",
}


def add_type(records: Records, kind: FixtureType) -> Any:
    shapes = [("Body", "SweptSolid", _body(records, kind))]
    if kind.candela.size:
        shapes.append(("Lighting", "LightSource", _light(records, kind)))
    drawn = [
        records.new("IfcShapeRepresentation", records.context(name), name, form, [item]) for name, form, item in shapes
    ]
    made = records.rooted(
        "IfcLightFixtureType",
        f"{kind.file} {kind.name} {kind.watts} {kind.lumens:.0f} {kind.mounting}" + " emergency" * kind.for_emergencies,
        Name=label(kind.name) or kind.mark,
        Description=label(kind.description),
        RepresentationMaps=[records.new("IfcRepresentationMap", records.axes(), each) for each in drawn],
        Tag=kind.mark,
        PredefinedType="POINTSOURCE" if kind.round else "DIRECTIONSOURCE",
    )
    if kind.for_emergencies and records.is_2x3:
        made.PredefinedType, made.ElementType = "USERDEFINED", SECURITY_LIGHTING
    elif kind.for_emergencies:
        made.PredefinedType = SECURITY_LIGHTING
    made.HasPropertySets = _property_sets(records, kind, made)
    return made


def _body(records: Records, kind: FixtureType) -> Any:
    length, width, height = (np.maximum(kind.size_m, [_NARROWEST_M] * 2 + [_THINNEST_M]) / records.metres).tolist()
    centre = records.new("IfcAxis2Placement2D", records.point((0, 0)))
    if not kind.round:
        profile = records.new("IfcRectangleProfileDef", "AREA", None, centre, length, width)
    elif length == width:
        profile = records.new("IfcCircleProfileDef", "AREA", None, centre, length / 2)
    else:
        profile = records.new("IfcEllipseProfileDef", "AREA", None, centre, length / 2, width / 2)
    underside = records.axes((0, 0, -kind.below_m))
    return records.new("IfcExtrudedAreaSolid", profile, underside, records.direction((0, 0, 1)), height)


def _light(records: Records, kind: FixtureType) -> Any:
    """Angles are in the file's unit, and intensities in cd/klm."""
    planes, gammas = (
        (np.radians(angles) / records.radians).round(9).tolist() for angles in (kind.c_angles, kind.gamma_angles)
    )
    table = (kind.candela * 1000 / max(kind.lumens, 1e-9)).round(3).tolist()
    rows = [records.new("IfcLightDistributionData", c, gammas, row) for c, row in zip(planes, table, strict=True)]
    return records.new(
        "IfcLightSourceGoniometric",
        Name=label(kind.name),
        LightColour=records.new("IfcColourRgb", None, 1.0, 1.0, 1.0),
        Position=records.axes(),
        ColourTemperature=float(kind.cct or 0),  # which the schema does not allow to be unset
        LuminousFlux=round(kind.lumens, 1) / records.lumens,
        LightEmissionSource="NOTDEFINED",
        LightDistributionDataSource=records.new("IfcLightIntensityDistribution", "TYPE_C", rows),
    )


def _property_sets(records: Records, kind: FixtureType, owner: Any) -> list[Any]:
    common: dict[str, Value] = {
        "TotalWattage": ("IfcPowerMeasure", float(kind.watts)),
        "MaintenanceFactor": ("IfcReal", float(kind.maintenance_factor)),
    }
    mounted = []
    if mounting := _MOUNTINGS.get(kind.mounting or ""):
        mounted.append(records.enumerated("LightFixtureMountingType", mounting))
    made_by: dict[str, Value] = {
        "Manufacturer": ("IfcLabel", label(kind.maker)),
        "ModelLabel": ("IfcLabel", label(kind.name) or kind.mark),
    }
    own: dict[str, Value] = {
        "LuminousFlux": ("IfcLuminousFluxMeasure", round(float(kind.lumens), 1)),
        "ColourTemperature": ("IfcThermodynamicTemperatureMeasure", float(kind.cct) if kind.cct else None),
        "ColourRenderingIndex": ("IfcInteger", round(kind.cri) if kind.cri else None),
        "Kind": ("IfcLabel", kind.kind),
        "PhotometricFile": ("IfcLabel", label(kind.file)),
        "IntensityUnit": ("IfcLabel", "cd/klm"),
    }
    if kind.viewing_distance_m:
        reach = "IfcPositiveLengthMeasure", kind.viewing_distance_m / records.metres
        own = {"Kind": own["Kind"], "ViewingDistance": reach}
    return [
        records.property_set("Pset_LightFixtureTypeCommon", owner, common, *mounted),
        records.property_set("Pset_ManufacturerTypeInformation", owner, made_by),
        records.property_set(OWN_TYPE_SET, owner, own),
    ]
