"""A reflected ceiling plan of each storey, for CAD: in metres, in the model's coordinates, and flat."""

import math
import re
import unicodedata
from pathlib import Path

import numpy as np

from ...arrays import Array, frame
from ...building.room import Room
from ...design.result import Result
from ...files import replacing
from ...photometry.product import Product
from ..drawing.outlines import spot_for_name
from ..drawing.room_axes import tilt
from ..entries import Entry, by_type, traits
from ..places import Storey, room_title, storeys
from .cad_emergency import EMERGENCY_LAYERS, draw_emergency, draw_emergency_legend
from .dxf import Attribute, Drawing, Layer

_WALLS, _ROOMS, _NAMES = Layer("WALLS", 7, 35), Layer("ROOMS", 9, 13), Layer("ROOM_NAMES", 8, 18)
_LUMINAIRES, _TAGS, _LEGEND = Layer("LUMINAIRES", 1, 25), Layer("TAGS", 1, 18), Layer("LEGEND", 7, 18)
_TEXT_M = 0.125  # 2.5 mm on paper at 1:50
_SMALLEST_M = 0.1  # of a symbol
_BEYOND_EXITS_M = 2.0  # that their symbols reach
_LONGEST_NAME = 40  # characters of a storey's name in that of its file


def write_cad_plans(result: Result, folder: str | Path, design: int = 0) -> list[Path]:
    """One DXF file for each storey, from the lowest up."""
    paths, scene = [], result.designs[design].emergency
    for number, storey in enumerate(storeys(result, result.designs[design]), 1):
        paths.append(Path(folder, _file_name(number, storey.name)))
        with replacing(paths[-1]) as draft:
            draft.write_bytes(_plan(storey, scene.standard if scene else None))
    return paths


def _file_name(number: int, storey: str) -> str:
    """The number tells apart names that a file system would not, and no name that starts so is a device's."""
    words = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", storey))[:_LONGEST_NAME].strip("_")
    return f"ceiling-{number}{'-' * bool(words)}{words}.dxf"


def _plan(storey: Storey, emergency_standard: str | None) -> bytes:
    more = EMERGENCY_LAYERS if emergency_standard else ()
    drawing = Drawing([_WALLS, _ROOMS, _NAMES, _LUMINAIRES, _TAGS, _LEGEND, *more])
    walls = np.reshape(storey.plan.walls, (-1, 2, 3))[..., :2]
    lights = np.reshape([entry.placed.position for entry in storey.entries], (-1, 3))[:, :2]
    dedicated = np.reshape([entry.placed.position for entry in storey.emergency.dedicated], (-1, 3))[:, :2]
    lights = np.concatenate([lights, dedicated])
    for room in storey.rooms:
        _draw_room(drawing, room, lights)
    for start, end in walls:  # after the rooms, whose outlines they cover
        drawing.line(start, end, _WALLS.name)
    for members in by_type(storey.entries):
        _define(drawing, members[0])
    for entry in storey.entries:
        _insert(drawing, entry)
    drawn = np.concatenate([walls.reshape(-1, 2), lights, *(room.outline for room in storey.rooms)])
    low, high = (drawn.min(axis=0), drawn.max(axis=0)) if len(drawn) else (np.zeros(2), np.ones(2))
    if storey.emergency.exits:
        low, high = low - _BEYOND_EXITS_M, high + _BEYOND_EXITS_M
    lines = [f"Reflected ceiling plan: {storey.name}".removesuffix(": "), *map(_legend, by_type(storey.entries))]
    for row, line in enumerate(lines):
        centre = (low[0] + high[0]) / 2, low[1] - 1 - 2.4 * _TEXT_M * row
        drawing.text(line, centre, _TEXT_M * (1 if row else 1.5), _LEGEND.name)
    below = 1 + 2.4 * _TEXT_M * len(lines)
    if emergency_standard and storey.emergency:
        draw_emergency(drawing, storey.emergency)
        top = np.array([(low[0] + high[0]) / 2, low[1] - below - 0.3])
        below += 0.3 + draw_emergency_legend(drawing, storey.emergency, emergency_standard, top, _LEGEND.name)
    return drawing.encoded(low - [0, below], high)


def _draw_room(drawing: Drawing, room: Room, lights: Array) -> None:
    for ring in (room.outline, *room.holes):
        drawing.polygon(ring, _ROOMS.name)
    title = room_title(room)
    for height in (_TEXT_M, 0.6 * _TEXT_M):
        half = np.array([0.4 * len(title), 0.7]) * height
        if (spot := spot_for_name(room, np.eye(2), half, lights, clear_m=0.9)) is not None:
            break
    drawing.text(title, room.inside if spot is None else spot, height, _NAMES.name)


def _legend(members: list[Entry]) -> str:
    product = members[0].placed.product
    said = (product.name, traits(product).words(), f"{product.watts:g} W", f"{product.lumens:.0f} lm")
    return f"{members[0].type}: {len(members)} × {', '.join(filter(None, said))}"


def _block(entry: Entry) -> str:
    return f"LUMINAIRE_{entry.type}"


def _half_size(product: Product) -> Array:
    return np.maximum(product.body_size_m[:2], _SMALLEST_M) / 2


def _define(drawing: Drawing, entry: Entry) -> None:
    """The body's outline, with a stroke along C0, which is the block's X."""
    product, block = entry.placed.product, _block(entry)
    half = _half_size(product)
    drawing.add_block(block, _attributes(entry, np.array([0, half[1] + _TEXT_M]), blank=True))
    if product.round and half[0] == half[1]:
        drawing.circle((0, 0), float(half[0]), block=block)
    else:
        turns = np.linspace(0, 2 * np.pi, 32, endpoint=False)
        oval, square = np.stack([np.cos(turns), np.sin(turns)], axis=1), [(1, 1), (-1, 1), (-1, -1), (1, -1)]
        drawing.polygon(half * (oval if product.round else square), block=block)
    drawing.line((0, 0), (half[0], 0), block=block)


def _insert(drawing: Drawing, entry: Entry) -> None:
    placed, centre = entry.placed, np.array(entry.placed.position[:2])
    c0, c90, aim = frame(placed.aim, placed.c0)[:, :2]
    # A tilted body keeps its full size, squared to whichever of its axes is nearer to level.
    turn = math.atan2(c0[1], c0[0]) if c0 @ c0 >= c90 @ c90 - 1e-9 else math.atan2(-c90[0], c90[1])
    half = _half_size(placed.product)
    top = half.max() if placed.product.round else half @ np.abs([math.sin(turn), math.cos(turn)])
    attributes = _attributes(entry, centre + np.array([0, top + _TEXT_M]))
    drawing.insert(_block(entry), centre, math.degrees(turn) % 360, _LUMINAIRES.name, attributes)
    if 1 < tilt(placed) < 179:
        drawing.line(centre, centre + aim / np.linalg.norm(aim) * (half.max() + 0.3), _TAGS.name)


def _attributes(entry: Entry, at: Array, blank: bool = False) -> list[Attribute]:
    placed, product, spot = entry.placed, entry.placed.product, at.tolist()
    own = {"ROOM": placed.room, "Z": f"{placed.position[2]:.3f}", "TILT": f"{tilt(placed):g}"}
    own |= {"WATTS": f"{round(placed.watts, 2):g}", "LUMENS": f"{product.lumens * placed.dimming:.0f}"}
    hidden = {"TYPE": entry.type, "PRODUCT": product.name, "MAKER": product.maker}
    hidden |= dict.fromkeys(own, "") if blank else own
    tag = Attribute("TAG", entry.type if blank else entry.mark, spot, _TEXT_M, _TAGS.name)
    return [tag, *(Attribute(name, text, spot, _TEXT_M) for name, text in hidden.items())]
