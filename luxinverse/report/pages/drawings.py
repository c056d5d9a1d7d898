"""A place's drawings with their captions: its ceiling plan, and the false colours of each zone."""

from dataclasses import replace

import numpy as np

from ...design.result import ZoneResult
from ...design.standards.presets import PRESETS
from ..drawing.ceiling_plan import ceiling_plan
from ..drawing.lux_plan import band_levels, legend, lux_plan
from ..drawing.sheet import Frame
from ..drawing.zone_views import zone_views
from ..markup import Markup, figure, tag
from ..places import RoomSummary
from ..units import Units

_MOST_VIEWS = 12  # of one zone


def ceiling_figure(place: RoomSummary, frame: Frame, title: str | None = None) -> Markup:
    room, units = place.axes, frame.units
    x, y, _ = (units.coordinate(value) for value in room.datum @ room.axes)
    turn = -room.bearing((1, 0, 0)) % 360
    turned = f" The plan's right is {min(turn, turn - 360, key=abs):g}° from the model's X axis." if turn else ""
    caption = (
        f"Seen from above. Dimensions in {units.dimensions_in}, to the centres of luminaires"
        f"{' and the faces of walls' if room.walled else ''}. "
        f"The datum ● is at ({x}, {y}) {units.length_unit} in the model.{turned} "
    )
    marks = "A stroke marks C0; an arrow, the aim of a tilted luminaire."
    caption += marks if place.entries else "There are no luminaires."
    if place.room and any(not task.dismissed for task in place.room.tasks):
        caption += " Tasks are tinted green."
    if any(entry.group for entry in place.entries):
        caption += " The frame and the number after the slash give the control group; 1 has the most daylight."
    return tag("figure", title and tag("h3", title), ceiling_plan(place, frame), tag("figcaption", caption))


def zone_figures(zone: ZoneResult, place: RoomSummary, frame: Frame) -> tuple[str, list[Markup]]:
    """What is to be said of a zone, and a drawing of each of its sides."""
    units = frame.units
    words, views = _zone_words(zone, units), zone_views(zone, place.axes, units)
    if len(views) > _MOST_VIEWS:
        words += f" Of its {len(views)} sides, the {_MOST_VIEWS} largest are drawn."
    fine_lux = None if zone.fine_lux is None else zone.fine_lux * units.per_area
    shown = replace(zone, lux=zone.lux * units.per_area, fine_lux=fine_lux)
    levels = band_levels(shown)
    return words, [
        tag("figure", tag("h3", view.title), lux_plan(shown, view, levels, place, frame), legend(levels, frame))
        for view in views[:_MOST_VIEWS]
    ]


def zone_section(zone: ZoneResult, place: RoomSummary, frame: Frame, heading: str = "h2") -> Markup:
    words, figures = zone_figures(zone, place, frame)
    opening = tag("div", tag(heading, f"Illuminance: {zone.name}"), tag("p", words), figures[:1], class_="whole")
    return tag("section", opening, figures[1:])


def _zone_words(zone: ZoneResult, units: Units) -> str:
    words = f"Average {units.light(zone.average)}, U0 {figure(zone.uniformity, 2)}, from "
    words += f"{figure(len(zone.points))} points" if len(zone.points) != 1 else "1 point"
    if zone.spacing_m:
        words += f" at most {units.length(zone.spacing_m)} apart"
        words += f", {units.length(zone.height_m)} above the surface" if zone.height_m else ", on the surface"
        words += f", leaving out a border of {units.length(zone.border_m)}" if zone.border_m else ""
    if zone.fine_grid and zone.fine_lux is not None and len(zone.fine_grid.triangles):
        a, b, c = zone.fine_grid.vertices[zone.fine_grid.triangles.T]
        lux, areas = zone.fine_lux[zone.fine_grid.triangles], np.linalg.norm(np.cross(b - a, c - a), axis=1)
        average = float(np.average(lux.mean(axis=1), weights=areas))
        words += ". The finer grid that is drawn, out to the zone's edges, averages "
        words += f"{units.light(average)} with a minimum of {units.light(float(lux.min()))}"
    if zone.asked and zone.asked.preset in PRESETS:
        words += f". Preset: {PRESETS[zone.asked.preset].label}"
    return words + "."
