"""How soon Live answers, without drawing: python -m benchmarks.live [BRIEF]"""

import json
import sys
import time
from pathlib import Path
from statistics import median

import bpy

import luxinverse
from luxinverse.blender import live
from luxinverse.blender.state.settings import brief_to_scene
from luxinverse.blender.write import lights
from luxinverse.steps import PAUSE_SECONDS


def seconds_until(done, steps):
    began = time.perf_counter()
    bpy.context.view_layer.update()
    while not done():
        if next(steps):
            time.sleep(PAUSE_SECONDS)
        assert not live.state.trouble, live.state.trouble
    return time.perf_counter() - began


def measure(brief_path=None):
    """For moves and then for limits: the first, the median of the next five, and the longest of those."""
    luxinverse.register()
    if brief_path:
        brief = luxinverse.read_brief(brief_path)
        luxinverse.open_model(Path(brief.scene), brief.up)
        brief_to_scene(bpy.context, brief)
    else:
        bpy.ops.luxinverse.load_example()
        bpy.ops.luxinverse.find_rooms()
    bpy.ops.luxinverse.optimize()
    settings, steps = bpy.context.scene.luxinverse, live.follow(bpy.context)
    obj = min(lights.luminaire_objects(bpy.context.scene), key=lambda one: tuple(one.location))
    obj.select_set(True)

    def pause(seconds):
        end = time.perf_counter() + seconds
        seconds_until(lambda: time.perf_counter() > end and not live.state.checks, steps)

    def answer():
        earlier = live.state.checks
        return seconds_until(lambda: live.state.checks and live.state.checks is not earlier, steps)

    pause(6)
    moves, limits = [], []
    for _ in range(6):
        obj.location.x += 0.05
        moves.append(answer())
    if brief_path:
        asked = settings.zones[0]
    else:
        (room,) = (one for one in settings.building.rooms if one.name == live.state.checks[0].room)
        settings.building.active = list(settings.building.rooms).index(room)
        bpy.ops.luxinverse.own_settings()
        asked = settings.rooms[-1]
    pause(2)
    for lux in 420, 320, 450, 580, 350, 550:  # none is a usual limit, which would be no change
        asked.use_average, asked.average = True, lux
        limits.append(answer())
    luxinverse.unregister()
    return [f"{one:.2f}" for times in (moves, limits) for one in (times[0], median(times[1:]), max(times[1:]))]


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
