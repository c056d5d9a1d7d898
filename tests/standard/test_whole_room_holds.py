"""In random furnished rooms, a pass holds on a dense grid of every surface. The test lays those grids itself."""

import os
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import box as rect

from luxinverse import calculate
from luxinverse.design.standards.presets import EN_12464
from tests.rooms import model_of, moved, points_zone, shoebox
from tests.standard.furnished import block, designed, table

QUICK, MORE = 4, int(os.environ.get("LUXINVERSE_SEEDS", 16))
AVERAGE, LEAST = 0.97, 0.7  # of what is required, as docs/rooms.md promises between the points
UP = np.array([0, 0, 1.0])


def random_room(random):
    """Its sides, its furniture, and the plan and height of each top and each cupboard."""
    sides = random.uniform((3, 3, 2.5), (9, 6.5, 3.4))
    things, tops, tall = {}, [], []
    for i in range(random.integers(2, 7)):
        size = random.permutation([random.uniform(1.2, 2), random.uniform(0.6, 0.9)])
        corner, is_tall = random.uniform(0, sides[:2] - size), i > 0 and random.random() < 0.35
        if is_tall or random.random() < 0.5:  # against a wall
            corner[size.argmin()] = random.choice([0, (sides[:2] - size)[size.argmin()]])
        plan, height = rect(*corner, *corner + size), random.uniform(1.7, 2.05) if is_tall else random.uniform(0.7, 0.8)
        if all(plan.distance(other) > 0.7 for other, _ in tops + tall):
            (tall if is_tall else tops).append((plan, height))
            things[f"Cube {i}"] = (block if is_tall else table)(*corner, *size, height)
    return sides, things, tops, tall


def cells(shape, step):
    lower, upper = np.reshape(shape.bounds, (2, 2))
    counts = np.ceil((upper - lower) / step).astype(int)
    points = lower + (np.indices(counts).reshape(2, -1).T + 0.5) * (upper - lower) / counts
    return points[shapely.contains_xy(shape, *points.T)]


def border(*sides):
    return min(0.5, 0.15 * min(sides))


def dense_surfaces(sides, tops, tall, row):
    """Each as its name, its points, the normals at each point, and its average and uniformity."""
    width, depth, height = sides
    floor = rect(0, 0, width, depth).buffer(-border(width, depth))
    free = floor - shapely.union_all([plan.buffer(border(width, depth), join_style="mitre") for plan, _ in tall])
    around = [(np.cos(turn), np.sin(turn), 0) for turn in np.arange(5) * 2 * np.pi / 5]

    def at(shape, z, step):
        return np.insert(cells(shape, step), 2, z, axis=1)

    yield "plane", at(free, row.height + 0.005, 0.12), [UP], row.average, row.uniformity
    yield "faces", at(free, 1.2, 0.2), around, row.cylindrical, 0.1
    yield "ceiling", at(floor, height - 0.05, 0.15), [-UP], row.ceiling, 0.1
    for plan, z in tops:
        yield "task", at(plan, z + 0.002, 0.05), [UP], row.average, row.uniformity
    for axis, end in np.ndindex(2, 2):
        length, edge, normal = sides[1 - axis], border(sides[1 - axis], height), np.eye(3)[axis] * (1 - 2 * end)
        face = rect(0, 0, length, height).buffer(-edge)
        for plan, z in tops + tall:
            near, far = np.reshape(plan.bounds, (2, 2))
            if (sides[axis] - far[axis] if end else near[axis]) < 0.55:
                face -= rect(near[1 - axis] - edge, 0, far[1 - axis] + edge, z + 0.01)
        if face.area > 0.25 * length * height:
            yield "wall", np.insert(cells(face, 0.12), axis, end * sides[axis], axis=1), [normal], row.wall, 0.1


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= QUICK)) for seed in range(MORE)]
)
def test_a_pass_holds_on_a_dense_grid_of_every_surface(seed, record_property):
    random = np.random.default_rng(seed)
    sides, things, tops, tall = random_room(random)
    preset = str(random.choice(["office", "meeting_room", "canteen", "filing", "laboratory"]))
    objects, move = moved(shoebox(*sides) | things, random.uniform(0, 360), random.uniform(-50, 50, 3))
    model = model_of(objects)
    result = designed(model, preset, quality="normal")
    assert result.best.feasible, result.best.warnings
    assert len(result.best.zones) == 1 + len(tops)

    surfaces = list(dense_surfaces(sides, tops, tall, EN_12464.rows[preset]))
    points = np.vstack([np.repeat(points, len(normals), axis=0) for _, points, normals, *_ in surfaces])
    normals = np.vstack([np.tile(normals, (len(points), 1)) for _, points, normals, *_ in surfaces])
    zone = points_zone(move(points), move(normals) - move([0, 0, 0]))
    brief = replace(result.brief, standard="basic", rooms=(), zones=(zone,), luminaires=tuple(result.best.luminaires))
    lux, shares = calculate(model, brief).best.zones[0].lux, {}
    for name, points, normals, average, uniformity in surfaces:
        own, lux = np.split(lux, [len(points) * len(normals)])
        own = own.reshape(len(points), -1).mean(axis=1)
        reached = own.mean() / average, own.min() / (average * uniformity)
        shares[name] = np.minimum(shares.get(name, np.inf), reached).round(3).tolist()
    record_property("shares", shares)
    assert all(mean >= AVERAGE and least >= LEAST for mean, least in shares.values()), shares
