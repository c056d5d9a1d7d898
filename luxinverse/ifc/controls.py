"""A design's controls in an IFC file: its sensors, its switching groups and the outlines of its daylight zones."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array
from .fixtures import ControlDevice, Controls, SwitchedGroup, ZoneOutline
from .ours import OWN_CONTROL_SET
from .records import Records, Value, label

_TYPES = {"occupancy_sensor": ("Occupancy sensor", "MOVEMENTSENSOR"), "photosensor": ("Photosensor", "LIGHTSENSOR")}
_RADIUS_M, _DEPTH_M = 0.05, 0.03  # of a sensor's body

Members = dict[tuple[str, str], list[Any]]  # of each switching group, by its room and its name


def add_controls(
    records: Records, controls: Controls, home_of: Callable[[Any], Any], members: Members
) -> dict[Any, list[Any]]:
    """`members` has the fixtures. Returns the new products, by what is to contain them."""
    in_home: dict[Any, list[Any]] = defaultdict(list)
    for kind in dict.fromkeys(one.kind for one in controls.devices):
        template, made = _add_type(records, kind), []
        for device in (one for one in controls.devices if one.kind == kind):
            made.append(_add_sensor(records, device, template, home := home_of(device)))
            in_home[home].append(made[-1])
            for name in device.groups:
                members[device.room, name].append(made[-1])
        records.rooted("IfcRelDefinesByType", template.GlobalId, RelatedObjects=made, RelatingType=template)
    for zone in controls.zones:
        in_home[home := home_of(zone)].append(_add_zone(records, zone, home))
    for group in controls.groups:
        if own := members[group.room, group.name]:
            _add_group(records, group, own)
    return in_home


def placement_in(records: Records, home: Any, matrix: Array) -> Any:
    parent = home.ObjectPlacement if home.ObjectPlacement and home.ObjectPlacement.is_a("IfcLocalPlacement") else None
    local = np.linalg.solve(records.matrix_of(parent), matrix) if parent else matrix
    return records.new("IfcLocalPlacement", parent, records.axes(local[:3, 3], local[:3, 2], local[:3, 0]))


def _add_type(records: Records, kind: str) -> Any:
    name, predefined = _TYPES[kind]
    made = records.rooted("IfcSensorType", kind, Name=name, PredefinedType=predefined)
    made.HasPropertySets = [records.property_set(OWN_CONTROL_SET, made, {"Kind": ("IfcLabel", kind)})]
    return made


def _add_sensor(records: Records, device: ControlDevice, template: Any, home: Any) -> Any:
    centre = records.new("IfcAxis2Placement2D", records.point((0, 0)))
    disc = records.new("IfcCircleProfileDef", "AREA", None, centre, _RADIUS_M / records.metres)
    underside, up = records.axes((0, 0, -_DEPTH_M)), records.direction((0, 0, 1))
    body = records.new("IfcExtrudedAreaSolid", disc, underside, up, _DEPTH_M / records.metres)
    made = records.rooted(
        "IfcDistributionControlElement" if records.is_2x3 else "IfcSensor",
        f"{device.kind} {(device.matrix[:3, 3].round(3) + 0.0).tolist()}",
        Name=device.mark,
        Description=template.Name,
        ObjectPlacement=placement_in(records, home, device.matrix),
        Representation=_shape(records, "Body", "SweptSolid", [body]),
        Tag=device.mark,
    )
    radius = "IfcPositiveLengthMeasure", device.radius_m and device.radius_m / records.metres
    _describe(
        records, made, device.room, DetectionRadius=radius, SwitchingGroups=("IfcLabel", label(" ".join(device.groups)))
    )
    return made


def _add_zone(records: Records, zone: ZoneOutline, home: Any) -> Any:
    corners = [[records.point((x, y, 0)) for x, y in ring.tolist()] for ring in zone.rings]
    lines = [records.new("IfcPolyline", [*ring, ring[0]]) for ring in corners]
    made = records.rooted(
        "IfcAnnotation",
        f"{zone.kind} {(zone.matrix[:3, 3].round(2) + 0.0).tolist()}",
        Name=zone.name,
        ObjectType="DaylightZone",
        ObjectPlacement=placement_in(records, home, zone.matrix),
        Representation=_shape(records, "Annotation", "GeometricCurveSet", [records.new("IfcGeometricCurveSet", lines)]),
    )
    _describe(records, made, zone.room, DaylightZone=("IfcLabel", zone.kind))
    return made


def _add_group(records: Records, group: SwitchedGroup, members: list[Any]) -> None:
    name = label(f"{group.room} {group.name}")
    made = records.rooted("IfcGroup", f"{group.room} {group.name}", Name=name, ObjectType="SwitchingGroup")
    records.rooted("IfcRelAssignsToGroup", made.GlobalId, RelatedObjects=members, RelatingGroup=made)
    _describe(
        records,
        made,
        group.room,
        Switching=("IfcLabel", group.switching),
        DaylightZone=("IfcLabel", group.daylight_zone or None),
        FollowsDaylight=("IfcBoolean", group.follows_daylight),
    )


def _shape(records: Records, identifier: str, form: str, items: list[Any]) -> Any:
    shape = records.new("IfcShapeRepresentation", records.context(identifier), identifier, form, items)
    return records.new("IfcProductDefinitionShape", None, None, [shape])


def _describe(records: Records, made: Any, room: str, **values: Value) -> None:
    own = records.property_set(OWN_CONTROL_SET, made, {"Room": ("IfcLabel", label(room)), **values})
    records.rooted("IfcRelDefinesByProperties", made.GlobalId, RelatedObjects=[made], RelatingPropertyDefinition=own)
