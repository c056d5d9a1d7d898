"""Regenerates the tables of real buildings in docs/accuracy.md: python -m benchmarks.rooms [finding] [lighting]"""

import csv
import tempfile
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from luxinverse.building.air import plan_of
from luxinverse.design.brief import brief_for_rooms
from luxinverse.engine.building.survey import list_rooms, prepared
from luxinverse.engine.calculate import calculate
from luxinverse.engine.optimize import optimize
from tests.radiance import RadianceScene, exhaustive

from .common import percent, regenerate, shared, table

HOUSES = ("fzk", "duplex", "samplehouse", "renga")
BUILDINGS = (*HOUSES, "institute")
OVERLAP = 0.8  # intersection over union
SAMPLED_ROOMS, POINTS, RAYS = 4, 24, 4096
_SAME_LEVEL_M = 0.7


class Match(NamedTuple):
    """Lists of names."""

    spaces: list
    enclosed: list
    found: list  # of the enclosed spaces
    all_found: list
    rooms: list
    false: list


def read_building(folder, name):
    import bpy

    from luxinverse import open_model, read_model

    open_model(folder / "buildings" / f"{name}.ifc")
    return read_model(bpy.context)


def match_spaces(folder, name, model):
    """The rooms that are found in one nameless mesh, against the author's spaces."""
    with (folder / "buildings" / "spaces.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"] == f"{name}.ifc"]
    spaces = {f"{row['number']} {row['name']}": (_drawn(model, row), float(row["floor_z"])) for row in rows}
    bare = replace(model, spaces=[], storeys={}, groups={}, objects={"Mesh": np.arange(len(model.triangles))})
    rooms = {room.name: (plan_of(room), room.floor_z) for room in list_rooms(bare) if not room.skipped}

    def beside(things, z):
        return [plan for plan, level in things.values() if abs(level - z) < _SAME_LEVEL_M]

    def is_enclosed(key, plan, z):
        """No roof, and with a wall's thickness between it and every other space."""
        others = shapely.union_all([other for other in beside(spaces, z) if other is not plan])
        return not key.endswith("Roof") and plan.boundary.intersection(others.buffer(0.02)).length < 0.3

    found = [
        key
        for key, (plan, z) in spaces.items()
        if any((plan & room).area >= OVERLAP * (plan | room).area for room in beside(rooms, z))
    ]
    false = [
        key for key, (plan, z) in rooms.items() if (plan & shapely.union_all(beside(spaces, z))).area < plan.area / 2
    ]
    enclosed = [key for key, space in spaces.items() if is_enclosed(key, *space)]
    return Match(list(spaces), enclosed, [key for key in enclosed if key in found], found, list(rooms), false)


def _drawn(model, row):
    """The plan of the space that a row of the list describes."""
    inside = shapely.Point(float(row["inside_x"]), float(row["inside_y"]))
    level = [one for one in model.spaces if abs(one.corners[..., 2].min() - float(row["floor_z"])) < 0.05]
    faces = (shapely.polygons(one.corners[..., :2]) for one in level)
    plans = [shapely.union_all(own[shapely.area(own) > 1e-8], grid_size=1e-4) for own in faces]
    return min(filter(inside.intersects, plans), key=lambda plan: abs(plan.area - float(row["area_m2"])))


def finding():
    counts = {name: list(map(len, match_spaces(shared(), name, read_building(shared(), name)))) for name in BUILDINGS}
    counts["All"] = np.sum(list(counts.values()), axis=0)
    heading = ["Building", "Spaces", "Enclosed", "Enclosed and found", "Found of all spaces", "Rooms", "False rooms"]
    return {"finding": table(heading, [[name, *own] for name, own in counts.items()])}


def lighting():
    rows, compared, reasons = [], [], []
    for name in HOUSES:
        model = read_building(shared(), name)
        result = optimize(model, brief_for_rooms())
        design, lit = result.best, [room for room in result.rooms if not room.skipped]
        failed = [room.name for room in lit if not design.verdict(room.name)]
        density = design.watts / sum(room.area_m2 for room in lit)
        counts = len(result.rooms) - len(lit), len(lit), len(lit) - len(failed), len(design.luminaires)
        rows.append([name, *counts, f"{design.watts:.0f}", f"{density:.1f}"])
        reasons += [f"- {name}: {one}" for one in design.warnings if any(f'"{room}' in one for room in failed)]
        compared += [[name, *row] for row in _against_radiance(model, result)]
    lit, passed = (sum(row[column] for row in rows) for column in (2, 3))
    heading = ["Building", "Skipped", "Lit", "Pass", "Luminaires", "W", "W/m²"]
    verdict = f"{passed} of {lit} rooms pass ({percent(passed / lit, 0)})."
    return {
        "lighting": "\n\n".join(filter(None, [table(heading, rows), verdict, "\n".join(reasons)])),
        "buildings": table(["Building", "Room", "Luxinverse, lx", "Radiance, lx", "Difference"], compared),
    }


def _against_radiance(model, result):
    """Both get the same finishes. Ours cuts a job out for each room; Radiance has the whole model."""
    shades = {one.name: min(one.reflectance, 0.8) for one in model.materials}
    brief = replace(
        result.brief,
        finishes="model",
        reflectance=shades,
        transmittance=dict.fromkeys(shades, 0.0),
        luminaires=tuple(result.best.luminaires),
    )
    zones, random = calculate(model, brief).best.zones, np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        scene = RadianceScene(folder, prepared(model, brief)[0], brief.luminaires, point_sources=False)
        for zone in (zones[i] for i in np.sort(random.permutation(len(zones))[:SAMPLED_ROOMS])):
            some = random.permutation(len(zone.lux))[:POINTS]
            theirs = scene.lux(zone.points[some], zone.normals[some], exhaustive(RAYS)).mean()
            ours, theirs = zone.lux[some].mean(), theirs * brief.maintenance_factor
            yield zone.name, f"{ours:.1f}", f"{theirs:.1f}", percent(ours / theirs - 1, 1)


if __name__ == "__main__":
    regenerate("accuracy.md", {"finding": finding, "lighting": lighting})
