"""Runs inside a Blender whose user folder is empty: install the zip named last, and do the main job."""

import importlib
import importlib.util
import os
import sys
import time
from pathlib import Path

import bpy

ADDON = "bl_ext.user_default.luxinverse"
HEAVY = ("numba", "llvmlite", "scipy", "shapely", "ezdxf", "ifcopenshell")


def part(name):
    return importlib.import_module(f"{ADDON}.{name}")


def traces():
    """Whatever of the add-on Blender knows about."""
    found = [f"environment {name}" for name in os.environ if name.startswith("LUXINVERSE")]
    for event in dir(bpy.app.handlers):
        if isinstance(handlers := getattr(bpy.app.handlers, event), list):
            found += [f"handler {event}" for one in handlers if ADDON in one.__module__]
    kinds = [bpy.types.bpy_struct]
    for kind in kinds:
        kinds += type.__subclasses__(kind)
        if ADDON in kind.__module__ and "bl_rna" in vars(kind):
            found.append(f"class {kind.__name__}")
    for owner in ("Scene", "Object", "Material", "WindowManager"):
        names = getattr(bpy.types, owner).bl_rna.properties.keys()
        found += [f"property {owner}.{name}" for name in names if "luxinverse" in name]
    return sorted(found)


def children():
    """Processes of ours that have not ended."""
    if sys.platform == "win32":
        return list(filter(None, [part("blender.job").worker.pid]))
    pids = [pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()]
    return [pid for pid in pids if "zombie" not in Path(f"/proc/{pid}/status").read_text()]


def disable_and_enable(when_enabled):
    bpy.ops.preferences.addon_disable(module=ADDON)
    assert traces() == [], traces()
    deadline = time.monotonic() + 20  # a killed process takes a moment to go; an idle worker stays for minutes
    while children():
        assert time.monotonic() < deadline, "a process was left running"
        time.sleep(0.1)
    bpy.ops.preferences.addon_enable(module=ADDON)
    assert traces() == when_enabled


def calculate_in_worker():
    """The panel's path: a second process, which must find the bundled wheels by itself."""
    model = part("blender.read.scene").read_model(bpy.context)
    brief = part("blender.state.settings").brief_from_scene(bpy.context, locked_only=False)
    steps = part("blender.job").worker.solve("calculate", model, brief, "cpu", part("progress").Progress(), None)
    return part("design.packing").unpack(part("steps").finish(steps))


def main(archive):
    assert not any(map(importlib.util.find_spec, (*HEAVY, "luxinverse")))
    bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    assert ADDON in bpy.context.preferences.addons
    when_enabled = traces()
    assert {"class", "handler", "property"} <= {trace.split()[0] for trace in when_enabled}
    disable_and_enable(when_enabled)
    assert not set(HEAVY) & set(sys.modules)

    assert bpy.ops.luxinverse.load_example() == {"FINISHED"}
    assert bpy.ops.luxinverse.optimize() == {"FINISHED"}
    best = part("blender.state.results").stored(bpy.context.scene).best
    assert best.feasible
    assert len(part("blender.write.lights").luminaire_objects(bpy.context.scene)) == len(best.luminaires) > 0
    assert abs(calculate_in_worker().best.zones[0].average / best.zones[0].average - 1) < 0.005
    assert children()

    disable_and_enable(when_enabled)
    assert bpy.ops.luxinverse.calculate() == {"FINISHED"}
    bpy.ops.wm.save_userpref()
    print("THE JOB IS DONE")


main(sys.argv[-1])
