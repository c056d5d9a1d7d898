"""Random buildings whose rooms are known: legs, alcoves and narrow rooms, at any angle, on several storeys."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity
from shapely import box as rect

from tests.building.plans import SLAB_M, WALL_M, door, nameless, storey
from tests.rooms import moved


class Drawn(NamedTuple):
    parts: list  # convex, the main one first; they may overlap
    z: float

    @property
    def plan(self):
        return shapely.union_all(self.parts)


def random_building(seed):
    """A nameless mesh, its rooms as they were drawn, and the function that takes their points to the mesh's."""
    random = np.random.default_rng(seed)
    sheets, z = bool(random.random() < 0.5), 0.0
    rooms, faces = [], []
    for _ in range(random.choice([1, 1, 2, 3])):
        height = random.uniform(2.4, 3.6)
        plans, doors = _storey_plan(random, 0 if sheets else WALL_M)
        drawn = [Drawn(parts, z) for parts in plans]
        head = random.choice([2.05, 2.05, 2.3])
        faces.append(storey([room.plan for room in drawn], z, height, doors, sheets, head))
        rooms += drawn
        z += height + SLAB_M
    move = moved({}, random.uniform(0, 360) * (random.random() < 0.8), random.uniform(-200, 200, 3))[1]
    return nameless(*faces, move=move), rooms, move


def _storey_plan(random, wall):
    """Rooms in a row, most with a doorway to the next or to a corridor along their front."""
    plans, doors, x = [], [], 0.0
    corridor = random.random() < 0.5
    for _ in range(random.integers(2, 4)):
        parts = [affinity.translate(part, x) for part in _room(random)]
        width = parts[0].bounds[2] - x
        if corridor and random.random() < 0.8:
            doors.append(door(x + width / 2, -wall / 2, min(0.9, width - 0.1)))
        elif plans and random.random() < 0.6:
            doors.append(door(x - wall / 2, 0.6, 0.8, "y"))
        elif width < 1.3:  # with no way in, it would be a cavity
            doors.append(door(x + width / 2, -wall / 2, width - 0.1))
        plans.append(parts)
        x += width + wall
    if corridor:
        front = rect(0, -wall - random.uniform(0.9, 2.4), x - wall, -wall)
        start, width = random.uniform(0, max(x - 2.5, 0)), min(random.uniform(0.9, 2), x - wall)
        stem = rect(start, front.bounds[1] - random.uniform(2, 8), start + width, front.bounds[3])
        plans.append([front, stem] if random.random() < 0.5 and x > 3 else [front])
    return plans, doors


def _room(random):
    """Its parts, between x = 0 and the right side of the first, and from y = 0 on."""
    kind = random.choice(["plain", "narrow", "leg", "alcove", "two legs", "skewed", "bent leg"])
    width, depth = random.uniform(3.2, 7), random.uniform(2.5, 5.5)
    main = rect(0, 0, width, depth)

    def leg(x, across, length):
        return rect(x, depth - 1, x + across, depth + length)

    if kind == "narrow":
        return [rect(0, 0, random.uniform(0.8, 1.5), random.uniform(1.4, 6))]
    if kind == "skewed":
        return [shapely.Polygon([(0, 0), (width, 0), (width, depth + random.uniform(1, 4)), (0, depth)])]
    if kind == "two legs":
        first, second = random.uniform(0.8, 1.3, 2)
        return [main, leg(0, first, random.uniform(2, 5)), leg(width - second, second, random.uniform(2, 5))]
    across = random.uniform(0.8, 2)
    start = random.choice([0, random.uniform(0, width - across), width - across])
    if kind == "leg":
        return [main, leg(start, across, random.uniform(2.5, 7))]
    if kind == "alcove":
        return [main, leg(start, across, random.uniform(0.6, 1.8))]
    if kind == "bent leg":
        middle = width / 2
        slanted = affinity.rotate(leg(middle - 0.5, 1, random.uniform(2, 4)), random.uniform(-25, 25), (middle, depth))
        return [main, slanted & rect(0, 0, width, 99)]
    return [main]
