"""In random buildings every room gets a verdict, and one that passes holds on a dense grid of the test's own."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

from luxinverse.design.brief import Brief, Goal, Mount, RoomRule, Zone
from luxinverse.design.standards.presets import PRESETS
from luxinverse.engine.optimize import optimize
from tests.building.plans import likeness, plan_of
from tests.building.random_plans import random_building
from tests.building.referee import dense_lux

QUICK, MORE = 1, int(os.environ.get("LUXINVERSE_SEEDS", 12))


def brief_of(seed, model):
    """By rooms, or as a user who marks the whole mesh twice over."""
    random = np.random.default_rng([seed, 1])
    name = str(random.choice(["office", "corridor", "canteen", "store_room", "filing"]))
    preset, goal = PRESETS[name], Goal(alternatives=1, minimize=str(random.choice(["power", "cost"])))
    if seed % 3:
        return Brief(rooms=(RoomRule(preset=name),), goal=goal), preset
    shades = [material.name for material in model.materials]
    for material in "floor", "ceiling":
        model.objects[material] = np.flatnonzero(model.material_of == shades.index(material))
    model.objects["Mesh"] = np.flatnonzero(model.material_of == shades.index("wall"))
    limits = {key: getattr(preset, key) for key in ("average", "uniformity", "ugr", "height")}
    zone = Zone(object="floor", preset=name, **limits)
    return Brief(mounts=(Mount(object="ceiling"),), zones=(zone,), goal=goal), preset


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= QUICK)) for seed in range(MORE)]
)
def test_no_false_pass(seed, record_property):
    model, drawn, move = random_building(seed)
    brief, preset = brief_of(seed, model)
    with ThreadPoolExecutor(1) as executor:  # processes would take longer to start than these rooms do to light
        result = optimize(model, brief, executor=executor)

    verdicts, others = [], list(result.rooms)
    for one in drawn:
        there = shapely.transform(one.plan, lambda xy: move(np.column_stack([xy, xy[:, 0]]))[:, :2])
        level = [room for room in result.rooms if abs(room.floor_z - move([0, 0, one.z])[2]) < 0.02]
        alike = [room for room in level if likeness(plan_of(room), there) > 0.95]
        assert len(alike) == 1, f"The room at {one.plan.bounds}, {one.z} m up, was not found."
        others = [room for room in others if room not in level or (plan_of(room) & there).area < 0.01]
        verdicts.append(result.best.verdict(alike[0].name))
    assert None not in verdicts
    assert len(result.rooms) - len(others) == len(drawn)  # the others are recesses under an upper storey

    light = np.array(dense_lux(model, result, [(one.parts, one.z + preset.height) for one in drawn], move))
    shares = (light / [preset.average, preset.average * preset.uniformity])[verdicts]
    record_property("rooms", len(drawn))
    record_property("shares", shares.round(3).tolist())
    assert all(verdicts), result.best.warnings
    assert (shares >= (0.97, 0.7)).all(), shares
