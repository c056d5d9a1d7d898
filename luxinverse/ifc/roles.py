"""What each IFC class is to the light. Needs no IfcOpenShell, so that it serves for objects' names too."""

from typing import Literal

Role = Literal["surface", "terrain", "space", "storey", "fixture", "opening", "type", "drawing"]

_CLASSES: dict[Role, tuple[str, ...]] = {
    "terrain": (
        *("IfcSite", "IfcEarthworksElement", "IfcEarthworksFill", "IfcReinforcedSoil", "IfcGeomodel"),
        "IfcGeotechnicalStratum",
    ),
    "space": ("IfcSpace",),
    "storey": ("IfcBuildingStorey",),
    "fixture": ("IfcLightFixture", "IfcLamp"),
    "opening": (  # the kinds of IfcFeatureElementSubtraction
        *("IfcOpeningElement", "IfcOpeningStandardCase", "IfcVoidingFeature", "IfcEarthworksCut"),
        *("IfcChamferEdgeFeature", "IfcRoundedEdgeFeature"),
    ),
    "type": ("IfcTypeProduct", "IfcDoorStyle", "IfcWindowStyle"),
    "drawing": (
        *("IfcAnnotation", "IfcGrid", "IfcGridAxis", "IfcVirtualElement", "IfcDistributionPort", "IfcReferent"),
        *("IfcLinearPositioningElement", "IfcLinearElement", "IfcBorehole", "IfcGeoslice"),
        *("IfcSpatialZone", "IfcExternalSpatialElement", "IfcRelSpaceBoundary"),
    ),
}
_ROLES = {name: role for role, names in _CLASSES.items() for name in names}


def role_of_class(ifc_class: str) -> Role:
    if ifc_class.endswith("Type"):
        return "type"
    return "drawing" if ifc_class.startswith(("IfcStructural", "IfcAlignment")) else _ROLES.get(ifc_class, "surface")
