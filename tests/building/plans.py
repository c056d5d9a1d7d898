"""Buildings made from plans, as bare faces. Nothing here comes from the product's own geometry code."""

from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from luxinverse.engine.building.survey import list_rooms
from tests.rooms import box, model_of

WALL_M, SLAB_M, DOOR_HEAD_M = 0.2, 0.25, 2.05


def grown(shape, metres):
    return shape.buffer(metres, join_style="mitre", cap_style="flat")


def level(shape, z):
    """Triangles that face up. `z` is a level, or a function of x and y."""
    faces = []
    for triangle in shapely.get_parts(shapely.constrained_delaunay_triangles(shape)):
        x, y = shapely.get_coordinates(shapely.orient_polygons(triangle))[:3].T
        faces.append(np.column_stack([x, y, np.broadcast_to(z(x, y) if callable(z) else z, 3)]))
    return faces


def upright(lines, low, high):
    """Quads of no thickness. `high` is a level, or a function of x and y."""
    top = high if callable(high) else lambda x, y: high
    return [
        np.array([(*a, low), (*b, low), (*b, top(*b)), (*a, top(*a))])
        for line in shapely.get_parts(lines)
        for points in [shapely.get_coordinates(line)]
        for a, b in pairwise(points)
    ]


def solid(shape, low, high):
    """A closed prism with its normals outward."""
    parts = shapely.orient_polygons(shapely.get_parts(shape))
    sides = upright(shapely.get_rings(parts), low, high)
    return [face[::-1] for face in level(shape, low)] + level(shape, high) + sides


def door(x, y, width=0.9, along="x"):
    """The plan of an opening in a wall that runs along x or y, about its middle."""
    dx, dy = (width / 2, 0.21) if along == "x" else (0.21, width / 2)
    return shapely.box(x - dx, y - dy, x + dx, y + dy)


def storey(rooms, z=0.0, height=2.8, doors=(), sheets=False, head=DOOR_HEAD_M, voids=()):
    """Faces by material. Solid walls fill the gaps of `WALL_M` between the rooms; sheets stand on their edges."""
    openings, top = shapely.union_all([*doors, Polygon()]), z + height
    whole = shapely.union_all([grown(room, 0 if sheets else WALL_M) for room in rooms], grid_size=1e-6)
    floor = whole.difference(shapely.union_all([*voids, Polygon()]))
    if sheets:
        lines = shapely.union_all([room.boundary for room in rooms], grid_size=1e-6)
        walls = upright(lines.difference(openings), z, top)
        walls += upright(lines.intersection(openings), z + head, top) if doors and head < height else []
        return {"floor": level(floor, z), "wall": walls, "ceiling": level(whole, top)}
    plan = whole.difference(shapely.union_all(rooms))
    walls = solid(plan.difference(openings), z, top)
    walls += solid(plan.intersection(openings), z + head, top) if doors and head < height else []
    return {"floor": solid(floor, z - SLAB_M / 2, z), "wall": walls, "ceiling": solid(whole, top, top + SLAB_M / 2)}


def flight(x, y, width, steps, rise, going=0.28, z=0.0):
    """Solid steps that climb along +x."""
    return [
        face
        for i in range(steps)
        for face in box((x + i * going, y, z), (x + (i + 1) * going, y + width, z + (i + 1) * rise))
    ]


def spiral(x, y, radius, steps, rise, turn_degrees, thickness=0.04):
    """Open treads around a newel. Each laps a little over the one below."""
    faces = solid(shapely.Point(x, y).buffer(0.06, quad_segs=3), 0, steps * rise)
    for i in range(steps):
        angles = np.radians(turn_degrees * np.linspace(i, i + 1.1, 4))
        rim = np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])
        faces += solid(Polygon([(x, y), *rim]), (i + 1) * rise - thickness, (i + 1) * rise)
    return faces


def together(*sets):
    """Several sets of faces by material, as one."""
    return {key: [face for one in sets for face in one.get(key, [])] for key in {k: 0 for one in sets for k in one}}


def nameless(*sets, move=lambda points: points):
    """One mesh. Faces of the material "glass" are clear."""
    objects = {key: (key, [move(face) for face in faces]) for key, faces in together(*sets).items() if faces}
    model = model_of(objects, {"glass": 0.08}, {"glass": 0.8})
    model.objects = {"Mesh": np.arange(len(model.triangles))}
    return model


def plan_of(room):
    return Polygon(room.outline, room.holes)


def likeness(first, second):
    """Their intersection over their union."""
    return first.intersection(second).area / first.union(second).area


def assert_rooms(model, *expected, least=0.97):
    """The model has these rooms and no others. Each is a plan, or a plan and a floor level. Returns them in order."""
    rooms, found = list_rooms(model), []
    seen = [(round(room.floor_z, 2), np.round(plan_of(room).bounds, 2).tolist()) for room in rooms]
    for one in expected:
        plan, z = one if isinstance(one, tuple) else (one, 0.0)
        alike = [room for room in rooms if abs(room.floor_z - z) < 0.01 and likeness(plan_of(room), plan) >= least]
        assert len(alike) == 1, f"{plan.bounds} at {z} is not among {seen}"
        found += alike
    assert len(rooms) == len(expected), seen
    return found
