"""False-colour drawings of a zone, with isolines and their scale."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...design.result import ZoneResult
from ..markup import Markup, lux_figure, tag
from ..places import RoomSummary
from .ceiling_plan import draw_room, outline, plan_box
from .colours import false_colour, scale_top
from .contours import Contours
from .sheet import PAGE_WIDTH_MM, Drawing, Frame, path_data, svg, thinned
from .zone_views import ZoneView

_HEADROOM = 1.15  # so that an evenly lit zone is not all red
_MOST_BANDS = 16
_MOST_LETTERED = 500  # points whose values are written out
_MOST_DOTS = 5000


def band_levels(zone: ZoneResult) -> Array:
    """Round lux values from 0 to the top of the zone's scale."""
    lux = zone.lux if zone.fine_lux is None else np.concatenate([zone.lux, zone.fine_lux])
    top = scale_top(_HEADROOM * lux)
    steps = 10.0 ** np.floor(np.log10(top)) * np.array([0.1, 0.2, 0.25, 0.5, 1])
    count = next(round(n) for n in top / steps if n < _MOST_BANDS + 0.5 and abs(n - round(n)) < 1e-6)
    return np.linspace(0, top, count + 1)


def legend(levels: Array, frame: Frame, unit: str = "") -> Markup:
    left = frame.width_mm / 12
    width = (frame.width_mm - 2 * left) / (len(levels) - 1)
    bands = [
        tag("rect", x=left + i * width, y=1, width=width + 0.05, height=3.5, fill=colour)
        for i, colour in enumerate(band_colours(levels))
    ]
    texts = [f"{level:g}" for level in levels[:-1]] + [f"{levels[-1]:g}+"]
    every = 1 if width > 7 else 2
    labels = [tag("text", texts[i], x=left + i * width, y=7.6) for i in range(len(texts) - 1, -1, -every)]
    unit = unit or frame.units.light_unit
    return svg(frame.width_mm, 9, f"Scale in {unit}", bands, labels, tag("text", unit, x=left - 4, y=3.7))


def lux_plan(zone: ZoneResult, view: ZoneView, levels: Array, place: RoomSummary, frame: Frame) -> Markup:
    """The zone's values and the levels are in the frame's units."""
    room = place.axes

    def flat(points: Array) -> Array:
        return room.locate(points) if view.axes is None else points @ view.axes.T

    grid = zone.fine_grid
    triangles = grid.triangles[view.triangles] if grid else np.zeros((0, 3), int)
    vertices = flat(grid.vertices) if grid else np.zeros((0, 2))
    shown = np.concatenate([vertices[triangles.reshape(-1)], flat(zone.points[view.points])])
    low, high = shown.min(axis=0), shown.max(axis=0)
    if view.axes is None:
        around = max(1.5, 0.2 * (high - low).max())
        room_low, room_high = plan_box(place)
        box = room_low.clip(low - around, low), room_high.clip(high, high + around)
        # Beside a ceiling plan it takes the same margin, and so the same scale.
        tallest = frame.tallest_mm if (high - low).max() > 3 else min(frame.tallest_mm, 80)
        sheet = Drawing(
            *box, replace(frame, tallest_mm=tallest), margin_mm=8 if frame.width_mm == PAGE_WIDTH_MM else 15
        )
    else:
        sheet = Drawing(low, high, replace(frame, tallest_mm=55), margin_mm=8)

    isolines = []
    if len(triangles) and zone.fine_lux is not None:
        isolines = _draw_bands(sheet, Contours(sheet.paper(vertices), triangles, zone.fine_lux), levels)
    if view.axes is None:
        draw_room(sheet, place)
        on_sheet = [entry for entry in place.entries if _within(sheet, room.locate(entry.placed.position))]
        bodies = (outline(sheet, room, entry) for entry in on_sheet)
        sheet.add("path", d=path_data(bodies, closed=True), class_="ghost")
    for axis in (0, 1) if grid else ():
        # To the centimetre, since the grid stops a hair inside the zone's edges.
        sheet.dimensions([low[axis], low[axis] + round(high[axis] - low[axis], 2)], axis, 5)
    _draw_points(sheet, zone, view, sheet.paper(flat(zone.points)), levels, isolines)
    return sheet.finish(f"{zone.name}: {view.title}")


def _within(sheet: Drawing, point: Array) -> bool:
    return bool(((point >= sheet.low) & (point <= sheet.high)).all())


def band_colours(levels: Array) -> list[str]:
    colours = np.round(255 * false_colour((levels[1:] + levels[:-1]) / 2, levels[-1])).astype(int)
    return ["#{:02x}{:02x}{:02x}".format(*colour) for colour in colours]


def _draw_bands(sheet: Drawing, contours: Contours, levels: Array) -> list[tuple[float, Array]]:
    """Paint each band over the darker ones. Returns the isolines, each with its level."""
    for level, colour in zip([-1.0, *levels[1:-1]], band_colours(levels), strict=True):
        if region := contours.region(level):
            sheet.add("path", d=path_data(map(thinned, region), closed=True), fill=colour)
    isolines = [(level, line) for level in levels[1:-1] for line in contours.isolines(level)]
    sheet.add("path", d=path_data(thinned(line) for _, line in isolines), class_="isoline")
    return isolines


def _draw_points(
    sheet: Drawing, zone: ZoneResult, view: ZoneView, places: Array, levels: Array, isolines: list[tuple[float, Array]]
) -> None:
    """Letter the extremes, then the isolines or the points of a list, as far as there is room."""
    if len(view.triangles):
        dots = "".join(f"M{x:.2f},{y:.2f}h0" for x, y in places[view.points[:_MOST_DOTS]])
        sheet.add("path", d=dots if len(view.points) <= _MOST_DOTS else "", class_="dots")
    else:
        colours = band_colours(levels)
        bands = np.searchsorted(levels[1:-1], zone.lux[view.points], side="right")
        radius = float(np.clip(40 / np.sqrt(len(bands)), 0.4, 1.6))
        for (x, y), band in zip(places[view.points].tolist(), bands, strict=True):
            sheet.add("circle", cx=x, cy=y, r=radius, fill=colours[band])
    for word, index in (("min", zone.lux.argmin()), ("max", zone.lux.argmax())):
        if index in view.points and zone.maximum - zone.minimum >= 0.05:
            x, y = places[index].tolist()
            sheet.add("circle", cx=x, cy=y, r=1.0, class_="extreme")
            sheet.letter(f"{word} {lux_figure(zone.lux[index])}", (x, y - 3), "halo strong")
    if not len(view.triangles) and len(view.points) <= _MOST_LETTERED:
        for index in view.points:
            sheet.letter(lux_figure(zone.lux[index]), places[index] - [0, 3], "halo")
    _letter_isolines(sheet, isolines)


def _letter_isolines(sheet: Drawing, isolines: list[tuple[float, Array]]) -> None:
    for number, (level, line) in enumerate(isolines):
        run = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))])
        labels = int(run[-1] // 120) + 1 if run[-1] > 22 else 0
        for label in range(labels):
            # Neighbouring lines start their search at different places, so that their labels are staggered.
            shares = (label + 0.15 + 0.7 * ((0.38 * number + np.arange(4) / 4) % 1)) / labels
            for place in line[np.searchsorted(run, shares * run[-1])]:
                if sheet.letter(f"{level:g}", place, "halo"):
                    break
