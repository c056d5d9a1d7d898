"""The emergency scene drawn on the floors, as coloured triangles: contours, routes, exits, signs and luminaires."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...arrays import Array, Vector, outline, unit
from ...design.result import EmergencyDesign, Result
from .signs import ARROW

Colour = tuple[float, float, float]

_ROUTE, _EXIT, _SIGN, _LUMINAIRE = (0.1, 0.9, 0.35), (0.0, 0.6, 0.2), (0.2, 0.95, 0.95), (1.0, 0.3, 0.85)
_WHITE, _FAILS, _WALL = (1.0, 1.0, 1.0), (1.0, 0.15, 0.1), (0.05, 0.05, 0.06)
_CONTOURS = {1.0: _WHITE, 0.5: (1.0, 0.6, 0.1)}
KEY = {"Route": _ROUTE, "Sign": _SIGN, "Luminaire": _LUMINAIRE, "Fails": _FAILS}
KEY |= {f"{lux:g} lx": colour for lux, colour in _CONTOURS.items()}
_LIFT_M, _LAYER_M = 0.04, 0.01  # over the floor, and of each kind of thing over the last
_ARROWS_M = 3.0  # between those on a route
_NOTHING = np.zeros((0, 3, 3))


def drawing(result: Result, emergency: EmergencyDesign) -> tuple[Array, Array, Array]:
    """Vertices, triangles that face up, and each vertex's colour."""
    corners, colours = [], []
    for layer, (shapes, colour) in enumerate(_layers(result, emergency)):
        corners.append(
            np.concatenate([_NOTHING, *shapes]).reshape(-1, 3) + np.array([0, 0, _LIFT_M + layer * _LAYER_M])
        )
        colours.append(np.tile(colour, (len(corners[-1]), 1)))
    vertices = np.concatenate(corners)
    return vertices, np.arange(len(vertices)).reshape(-1, 3), np.concatenate(colours)


def _layers(result: Result, emergency: EmergencyDesign) -> Iterator[tuple[list[Array], Colour]]:
    floors = {room.name: room.floor_z for room in result.rooms}

    def under(position: Vector, room: str) -> Array:
        below = max((z for z in floors.values() if z < position[2]), default=position[2])
        return np.array([*position[:2], floors.get(room, below)])

    rings = [np.c_[np.array(room.outline), np.full(len(room.outline), room.floor_z)] for room in result.rooms]
    yield [_ribbons(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1), 0.08) for ring in rings], _WALL
    for lux, colour in _CONTOURS.items():
        yield [_ribbons(one.segments.astype(float), 0.05) for one in emergency.contours if one.lux == lux], colour
    legs = np.reshape([leg for route in emergency.routes for leg in pairwise(route.points)], (-1, 2, 3))
    yield [_ribbons(legs, 0.09), *_arrows_along(legs)], _ROUTE
    doors = [(np.add(one.position, 0.6 * np.array(one.outward)), one.outward) for one in emergency.exits]
    yield [_laid(_polygon(1.1, False), *door) for door in doors], _EXIT
    yield [_laid(1.2 * ARROW, *door) for door in doors], _WHITE
    yield [_laid(_polygon(0.32, True), under(one.position, one.room)) for one in emergency.luminaires], _LUMINAIRE
    yield [_laid(0.7 * ARROW, under(one.position, one.room), one.direction) for one in emergency.signs], _SIGN
    failing = [under(one.where, one.room) for one in emergency.all_checks if one.where and not one.met]
    cross = 0.3 * np.array([[(-1, -1, 0), (1, 1, 0)], [(-1, 1, 0), (1, -1, 0)]])
    yield [_ribbons(at + cross, 0.12) for at in failing], _FAILS


def _ribbons(segments: Array, width_m: float) -> Array:
    """[triangle, corner, xyz]"""
    segments = segments[np.abs(segments[:, 1] - segments[:, 0])[:, :2].max(axis=1, initial=0) > 1e-6]
    start, end = segments[:, 0], segments[:, 1]
    left = unit(np.cross((0, 0, 1), end - start)) * width_m / 2
    return np.stack([start - left, end - left, end + left, start - left, end + left, start + left], 1).reshape(-1, 3, 3)


def _arrows_along(legs: Array) -> Iterator[Array]:
    for start, end in legs:
        length = float(np.linalg.norm((end - start)[:2]))
        for step in range(count := int(np.ceil(length / _ARROWS_M)) * (length > 0.8)):
            yield _laid(0.7 * ARROW[:3], start + (end - start) * (step + 0.5) / count, end - start)


def _polygon(size_m: float, is_round: bool) -> Array:
    ring = outline(np.full(2, size_m), is_round, 12)
    return np.stack([0 * ring, ring, np.roll(ring, -1, axis=0)], axis=1).reshape(-1, 2)


def _laid(flat: Array, at: Array, ahead: Array | Vector = (0.0, 1.0, 0.0)) -> Array:
    """Level, with its +Y ahead."""
    forward = unit(np.multiply(ahead, (1.0, 1.0, 0.0)))
    return (at + flat @ np.array([np.cross(forward, (0, 0, 1)), forward])).reshape(-1, 3, 3)
