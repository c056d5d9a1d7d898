"""New luminaires, by ones, rows and grids; and other products for those that are there."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Array, vector
from ...design.brief import Luminaire, LuminaireLayer
from ...design.editing import seating
from ...design.editing.floor_plan import FloorPlan
from ...design.editing.grid import QUARTER, Grid, pair
from ...design.editing.seating import Ceiling, Fixing, Seated
from ...design.mounting.outlines import axes_at
from ...errors import InputError
from ...photometry.product import Product
from ..read.scene import metres_per_unit
from ..state import rooms
from ..write import lights
from . import ceilings
from .arrays import LuminaireArray, Relay
from .light_edits import LightEdits

_LAYERS: dict[str | None, LuminaireLayer] = {
    **dict.fromkeys(("pendant", "strip", "bedhead", "mirror", "examination", "floor_lamp", "desk_lamp"), "task"),
    **dict.fromkeys(("bedside", "canopy"), "task"),
    **dict.fromkeys(("sconce", "wall_washer", "picture"), "wall"),
}
_PITCH = 0.7  # of the room's height: about that of the luminaires over the work plane
_USUAL_HEIGHT_M, _SHORTEST_M = 2.8, 0.1
_OVER_FURNITURE_M = 1.2


def new(context: Any, product: Product, point: Array, turn: float = 0.0) -> Luminaire:
    """Locked, with its length at this turn."""
    one = Luminaire(product, vector(point), locked=True, layer=_LAYERS.get(product.sort, "general"))
    if context.scene.luxinverse.emergency.enabled and product.kind == "emergency":
        one = replace(one, layer="emergency", dimming=product.emergency_share or 1.0)
    return seating.turned(one, turn + QUARTER * int(np.argmax(np.round(product.body_size_m[:2], 2))))


def place(context: Any, product: Product, point: Array, *, is_on_a_mount: bool = False) -> Any:
    """On the ceiling over the point, or on the nearest wall. Under the open sky, at the point."""
    (row,) = ceilings.rooms_at(context.scene, point)
    ceiling = ceilings.Ceilings(context).of(row)
    one = new(context, product, point, ceiling.plan.turn if ceiling.plan else 0.0)
    if product.mounting == "standing":
        with LightEdits(context) as edits:
            return edits.put(None, ceiling.on_the_floor(one))
    fixing, is_outdoors = None, not (ceiling.plan and ceiling.plan.height_m)
    if is_on_a_mount:
        fixing = ceiling.fixing_of(one) if ceiling.tiles else None
    elif seating.is_for_walls(product):
        one = ceiling.on_the_wall(one)
    elif not is_outdoors:
        fixing = _fixing(context, row, ceiling, one)
    elif hits := ceiling.overhead.over(point[:2], point[2] + _OVER_FURNITURE_M):
        one = replace(one, position=vector([*point[:2], hits[0].z]))
        fixing = _fixing(context, row, ceiling, one)
    if not (seat := ceiling.nearest(one, fixing) if fixing else Seated(one)):
        raise InputError(f'There is no room for "{product.name}" on the ceiling there.')
    with LightEdits(context) as edits:
        return edits.put(None, seat)


def room_of(context: Any, start: Array, end: Array) -> Any:
    """On the picked room's storey. None if the scene has no rooms."""
    if not (picked := rooms.active(context.scene.luxinverse.building)):
        return None
    points = np.c_[[(start + end) / 2, start, end], np.full(3, rooms.shape(picked).floor_z + 1)]
    if not (row := next(filter(None, ceilings.rooms_at(context.scene, points)), None)):
        raise InputError("That lies in no room of this storey.")
    return row


def row_between(plan: FloorPlan | None, start: Array, end: Array, count: int) -> Grid:
    """Its first and last luminaires are at the ends. With no count, they are at a usual pitch."""
    length, pitch = float(np.linalg.norm(end - start)), _usual_pitch_m(plan)
    count = 1 if length < _SHORTEST_M else count or max(round(length / pitch), 1) + 1
    turn = float(np.arctan2(*(end - start)[::-1])) if length >= _SHORTEST_M else plan.turn if plan else 0.0
    turn = (turn + QUARTER + 1e-9) % np.pi - QUARTER - 1e-9
    return Grid((count, 1), (length / (count - 1) if count > 1 else pitch, 2 * pitch), pair((start + end) / 2), turn)


def grid_between(plan: FloorPlan | None, start: Array, end: Array, counts: tuple[int, int]) -> Grid:
    """It serves the rectangle with these corners, which is square to the walls."""
    turn = plan.turn if plan else 0.0
    sides = np.maximum(np.abs((end - start) @ axes_at(turn).T), _SHORTEST_M)
    columns, rows = np.where(counts, counts, np.maximum((sides / _usual_pitch_m(plan)).round(), 1)).astype(int).tolist()
    return Grid((columns, rows), pair(sides / (columns, rows)), pair((start + end) / 2), turn)


def lay(context: Any, row: Any, grid: Grid, product: Product, *, replacing: bool) -> tuple[list[Any], str]:
    """The new objects, and a sentence. With `replacing`, the unlocked general luminaires under the grid go."""
    if seating.is_for_walls(product):
        raise InputError(f'"{product.name}" is made for walls. Place those one by one.')
    scene, ceiling = context.scene, ceilings.Ceilings(context).of(row)
    z = ceiling.floor_z + 1 if row else _level_without_rooms(context, ceiling, grid)
    typical = new(context, product, np.append(grid.centre, z), grid.turn)
    fixing = _fixing(context, row, ceiling, typical)
    module_m = ceiling.mount.module * ceiling.keeps_to_tiles(product, fixing)
    under = [
        obj
        for obj, one in ceilings.in_room(scene, row).items()
        if replacing and one.layer == typical.layer == "general" and not one.locked
        if (np.abs(np.subtract(one.position[:2], grid.centre) @ grid.axes.T) <= grid.span_m / 2).all()
    ]
    relay = Relay(
        context, LuminaireArray(grid, {}, typical, row.name if row else "", ceiling.plan, module_m), fixing, under
    )
    sentence = relay.lay(grid, new_tiles=True)
    with LightEdits(context) as edits:
        edits.remove(under)
    return relay.objects, sentence + f". Replaced: {len(under)}" * bool(under)


def replace_products(context: Any, objects: list[Any], product: Product) -> None:
    """Each stays where it is, but is held as the new product must be."""
    scale, every = metres_per_unit(context.scene), ceilings.Ceilings(context)
    standing = [lights.read(obj, scale) for obj in objects]
    homes = ceilings.rooms_at(context.scene, np.array([one.position for one in standing]))
    seats = []
    for old, row in zip(standing, homes, strict=True):
        ceiling, one = every.of(row), seating.with_product(old, product)
        if fixing := ceiling.fixing_of(old):
            if seating.is_for_walls(product):
                raise InputError(f'"{product.name}" is made for walls, and some of these are on the ceiling.')
            fixing = fixing if seating.can_take(product, fixing) else _fixing(context, row, ceiling, one)
            seats.append(ceiling.nearest(one, fixing) or Seated(one))
        else:
            mounting = old.product.mounting if old.product.mounting in product.mountings else product.mounting
            seats.append(Seated(replace(one, product=seating.mounted(product, mounting))))
    with LightEdits(context) as edits:
        for obj, seat in zip(objects, seats, strict=True):
            edits.put(obj, seat)


def _fixing(context: Any, row: Any, ceiling: Ceiling, one: Luminaire) -> Fixing:
    """That of the room's others of this product, if it has any."""
    alike = (other for other in ceilings.in_room(context.scene, row).values() if other.product.file == one.product.file)
    return next(filter(None, map(ceiling.fixing_of, alike)), None) or ceiling.usual(one)


def _usual_pitch_m(plan: FloorPlan | None) -> float:
    return _PITCH * ((plan and plan.height_m) or _USUAL_HEIGHT_M)


def _level_without_rooms(context: Any, ceiling: Ceiling, grid: Grid) -> float:
    """Of what is over the 3D cursor's level."""
    z = context.scene.cursor.location.z * metres_per_unit(context.scene)
    return next((hit.z for hit in ceiling.overhead.over(np.array(grid.centre), z + _OVER_FURNITURE_M)), z)
