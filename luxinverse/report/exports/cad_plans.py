"""A reflected ceiling plan of each storey, for CAD. It is flat, and overlays the model or the drawing that went in."""

import math
import re
import unicodedata
from pathlib import Path

import numpy as np

from ...arrays import Array, unit
from ...building.room import Room
from ...design.brief import Luminaire
from ...design.mounting.outlines import SQUARE, half_size, is_a_disc, reach, turn_of
from ...design.result import Result
from ...files import replacing
from ...geometry.drawn import Drawn
from ..drawing.outlines import distance_outside, spot_for_name
from ..drawing.room_axes import tilt
from ..entries import Entry, by_type, traits
from ..places import Storey, room_title, storeys
from .cad_controls import CONTROL_LAYERS, draw_controls, draw_controls_legend
from .cad_dimensions import dimensions
from .cad_emergency import EMERGENCY_DIMENSIONS, EMERGENCY_LAYERS, draw_emergency, draw_emergency_legend
from .cad_figures import with_figures_clear
from .cad_tiles import tile_lines
from .dxf import Attribute, Dimension, Drawing, Layer

_WALLS, _ROOMS, _NAMES = Layer("WALLS", 7, 35), Layer("ROOMS", 9, 13), Layer("ROOM_NAMES", 8, 18)
_LUMINAIRES, _TAGS, _LEGEND = Layer("LUMINAIRES", 1, 25), Layer("TAGS", 1, 18), Layer("LEGEND", 7, 18)
_TILES, _DIMENSIONS = Layer("CEILING_TILES", 9, 9), Layer("DIMENSIONS", 5, 13)
_TEXT_M = 0.125  # 2.5 mm on paper at 1:50
_BEYOND_EXITS_M = 2.0  # that their symbols reach
_LONGEST_NAME = 40  # characters of a storey's name in that of its file


def write_cad_plans(result: Result, folder: str | Path, design: int = 0) -> list[Path]:
    """One DXF file for each storey, from the lowest up."""
    return save_cad_plans(cad_plans(result, design), Path(folder))


def cad_plans(result: Result, design: int = 0) -> dict[str, bytes]:
    """The contents of those files, by name."""
    scene = result.designs[design].emergency
    return {
        _file_name(number, storey.name): _plan(storey, scene.standard if scene else None)
        for number, storey in enumerate(storeys(result, result.designs[design]), 1)
    }


def save_cad_plans(plans: dict[str, bytes], folder: Path) -> list[Path]:
    for name, contents in plans.items():
        with replacing(folder / name) as draft:
            draft.write_bytes(contents)
    return [folder / name for name in plans]


def _file_name(number: int, storey: str) -> str:
    """The number tells apart names that a file system would not, and no name that starts so is a device's."""
    words = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", storey))[:_LONGEST_NAME].strip("_")
    return f"ceiling-{number}{'-' * bool(words)}{words}.dxf"


def _plan(storey: Storey, emergency_standard: str | None) -> bytes:
    """What is drawn later covers what was drawn before."""
    layers = _WALLS, _ROOMS, _NAMES, _TILES, _LUMINAIRES, _TAGS, _DIMENSIONS, _LEGEND
    more = *(EMERGENCY_LAYERS if emergency_standard else ()), *(CONTROL_LAYERS if storey.controls else ())
    drawing = Drawing([*layers, *more], storey.plan.drawn or Drawn())
    luminaires = [entry.placed for entry in storey.entries]
    walls = np.reshape(storey.plan.walls, (-1, 2, 3))[..., :2]
    setting_out = _setting_out(drawing, storey)
    lights = [entry.placed.position[:2] for entry in (*storey.entries, *storey.emergency.dedicated)]
    lights += [one.position[:2] for own in storey.controls for one in own.devices]
    tags = [_tag_spot(drawing, entry.placed) for entry in storey.entries]
    taken = np.reshape([*lights, *tags, *(one.through for one, _ in setting_out)], (-1, 2))

    for start, end in tile_lines(storey.plan.tiled, luminaires):
        drawing.line(start, end, _TILES.name)
    for room in storey.rooms:
        _draw_room(drawing, room, taken)
    for start, end in walls:
        drawing.line(start, end, _WALLS.name)
    for dimension, layer in setting_out:
        drawing.dimension(dimension, layer.name)
    if storey.controls:
        draw_controls(drawing, storey.controls)
    for members in by_type(storey.entries):
        _define(drawing, members[0])
    for entry in storey.entries:
        _insert(drawing, entry)
    if emergency_standard and storey.emergency:
        draw_emergency(drawing, storey.emergency)

    drawn = np.concatenate([walls.reshape(-1, 2), taken, *(room.outline for room in storey.rooms)]) @ drawing.axes.T
    low, high = (drawn.min(axis=0), drawn.max(axis=0)) if len(drawn) else (np.zeros(2), np.ones(2))
    if storey.emergency.exits:
        low, high = low - _BEYOND_EXITS_M, high + _BEYOND_EXITS_M
    low[1] = _draw_legend(drawing, storey, emergency_standard, (low[0] + high[0]) / 2, low[1] - 1)
    return drawing.contents(np.array([low, high]) @ drawing.axes)


def _setting_out(drawing: Drawing, storey: Storey) -> list[tuple[Dimension, Layer]]:
    """An emergency luminaire outside a final exit is over that door, and needs no dimensions."""
    normal = [entry.placed for entry in storey.entries]
    dedicated = [entry.placed for entry in storey.emergency.dedicated]
    rooms = {room.name: room for room in storey.rooms}
    indoors = [
        one
        for one in dedicated
        if one.room in rooms and distance_outside(rooms[one.room], np.array([one.position]))[0] < 0
    ]
    found = [(one, _DIMENSIONS) for one in dimensions(storey.rooms, storey.plan, normal)]
    found += [(one, EMERGENCY_DIMENSIONS) for one in dimensions(storey.rooms, storey.plan, indoors, side=1)]
    symbols = [*(_tag_spot(drawing, one) for one in normal), *(np.array(one.position[:2]) for one in dedicated)]
    cleared = with_figures_clear(drawing, [one for one, _ in found], np.reshape(symbols, (-1, 2)))
    return [(one, layer) for one, (_, layer) in zip(cleared, found, strict=True)]


def _tag_spot(drawing: Drawing, placed: Luminaire) -> Array:
    return placed.position[:2] + (reach(placed, drawing.axes)[1] + _TEXT_M) * drawing.axes[1]


def _draw_room(drawing: Drawing, room: Room, taken: Array) -> None:
    for ring in (room.outline, *room.holes):
        drawing.polygon(ring, _ROOMS.name)
    title = room_title(room)
    taken = taken[((taken >= room.outline.min(axis=0)) & (taken <= room.outline.max(axis=0))).all(axis=1)]
    for height in (_TEXT_M, 0.6 * _TEXT_M):
        half = np.array([0.4 * len(title), 0.7]) * height
        if (spot := spot_for_name(room, drawing.axes, half, taken, clear_m=0.9)) is not None:
            break
    drawing.text(title, room.inside if spot is None else spot, height, _NAMES.name)


def _draw_legend(drawing: Drawing, storey: Storey, emergency_standard: str | None, middle: float, top: float) -> float:
    """Along the sheet's axes. Returns where it ends."""
    lines = [f"Reflected ceiling plan: {storey.name}".removesuffix(": "), *map(_legend, by_type(storey.entries))]
    if storey.entries:
        lines.append(f"Dimensions are in {drawing.units.dimensions_in}, from the faces of walls to luminaires' centres")
    for row, line in enumerate(lines):
        centre = np.array([middle, top - 2.4 * _TEXT_M * row]) @ drawing.axes
        drawing.text(line, centre, _TEXT_M * (1 if row else 1.5), _LEGEND.name)
    top -= 2.4 * _TEXT_M * len(lines) + 0.3
    top -= draw_controls_legend(drawing, storey.controls, (middle, top), _LEGEND.name)
    if emergency_standard and storey.emergency:
        top -= draw_emergency_legend(drawing, storey.emergency, emergency_standard, (middle, top), _LEGEND.name)
    return top


def _legend(members: list[Entry]) -> str:
    product = members[0].placed.product
    said = (product.name, traits(product).words(), f"{product.watts:g} W", f"{product.lumens:.0f} lm")
    return f"{members[0].type}: {len(members)} × {', '.join(filter(None, said))}"


def _block(entry: Entry) -> str:
    return f"LUMINAIRE_{entry.type}"


def _define(drawing: Drawing, entry: Entry) -> None:
    """The body's outline, with a stroke along C0, which is the block's X."""
    product, block = entry.placed.product, _block(entry)
    half = half_size(product)
    drawing.add_block(block, _attributes(entry, np.array([0, half[1] + _TEXT_M]), blank=True))
    if is_a_disc(product):
        drawing.circle((0, 0), float(half[0]), block=block)
    else:
        turns = np.linspace(0, 2 * np.pi, 32, endpoint=False)
        oval = np.stack([np.cos(turns), np.sin(turns)], axis=1)
        drawing.polygon(half * (oval if product.round else SQUARE), block=block)
    drawing.line((0, 0), (half[0], 0), block=block)


def _insert(drawing: Drawing, entry: Entry) -> None:
    placed, centre = entry.placed, np.array(entry.placed.position[:2])
    attributes = _attributes(entry, _tag_spot(drawing, placed))
    drawing.insert(_block(entry), centre, math.degrees(turn_of(placed)), _LUMINAIRES.name, attributes)
    if 1 < tilt(placed) < 179:
        drawing.line(centre, centre + unit(placed.aim[:2]) * (half_size(placed.product).max() + 0.3), _TAGS.name)


def _attributes(entry: Entry, at: Array, blank: bool = False) -> list[Attribute]:
    placed, product, spot = entry.placed, entry.placed.product, at.tolist()
    own = {"ROOM": placed.room, "Z": f"{placed.position[2]:.3f}", "TILT": f"{tilt(placed):g}"}
    own |= {"WATTS": f"{round(placed.watts, 2):g}", "LUMENS": f"{product.lumens * placed.dimming:.0f}"}
    hidden = {"TYPE": entry.type, "PRODUCT": product.name, "MAKER": product.maker}
    hidden |= dict.fromkeys(own, "") if blank else own
    tag = Attribute("TAG", entry.type if blank else entry.mark, spot, _TEXT_M, _TAGS.name)
    return [tag, *(Attribute(name, text, spot, _TEXT_M) for name, text in hidden.items())]
