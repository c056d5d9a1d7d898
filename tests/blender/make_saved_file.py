"""Write saved/format_N.blend, which every later version must open. Run it when `FORMAT` rises.

    PYTHONPATH=. .venv-4.2/bin/python tests/blender/make_saved_file.py

Use the oldest Blender that is supported, and never make an existing file again.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import bpy
from panel_steps import ops, own_catalogue, small_office

import luxinverse
from luxinverse.blender.state import results
from luxinverse.blender.state.properties import FORMAT
from luxinverse.blender.write import lights
from luxinverse.design.packing import pack

ROOT = Path(__file__).resolve().parents[2]


def without_paths(result):
    """As if the catalogue had been a folder beside the file, and were lost."""
    products = {}

    def moved(placed):
        file = f"catalogue/{Path(placed.product.file).name}"
        return replace(placed, product=products.setdefault(file, replace(placed.product, file=file)))

    designs = [replace(design, luminaires=list(map(moved, design.luminaires))) for design in result.designs]
    left_out = [(f"catalogue/{Path(file).name}", reason) for file, reason in result.left_out]
    return replace(result, brief=replace(result.brief, catalogue=("catalogue",)), designs=designs, left_out=left_out)


def main(scratch):
    target = Path(__file__).with_name("saved") / f"format_{FORMAT}.blend"
    if target.exists():
        sys.exit(f"{target} exists, and must stay as it is.")
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    luxinverse.register()
    settings = small_office()
    settings.zones[0].room_type, settings.zones[0].name = "reception", "Réception"
    settings.mounts[0].wall_distance, settings.goal.alternatives, settings.maintenance_factor = 0.4, 2, 0.75
    ops.add_catalogue(directory=str(own_catalogue(scratch / "catalogue")))
    settings.goal.minimize = "power"
    ops.find_rooms()
    settings.building.rooms[0].label, settings.building.rooms[0].room_type = "Foyer", "waiting_room"
    settings.rooms[0].mounting = "recessed"
    bpy.context.scene.cursor.location = (2, 1.5, 0.8)
    ops.add_task(kind="table")
    settings.daylight.enabled, settings.daylight.end = True, 17
    ops.optimize()
    result = without_paths(results.stored(bpy.context.scene))
    settings.catalogue[0].path = "//catalogue"
    results.apply(bpy.context, result)
    lights.luminaire_objects(bpy.context.scene)[0].luxinverse.locked = True
    for area in (area for screen in bpy.data.screens for area in screen.areas):
        for space in area.spaces:
            if space.type == "FILE_BROWSER" and space.params:
                space.params.directory = b"x" * 256  # the buffer is saved whole
                space.params.directory = b"//"
    bpy.data.orphans_purge(do_recursive=True)

    plain = scratch / "plain.blend"
    bpy.ops.wm.save_as_mainfile(filepath=str(plain), compress=False, copy=True)
    for path in (ROOT, scratch, Path.home()):
        assert bytes(path) not in plain.read_bytes() + pack(result), f"the file would hold the path {path}"
    target.parent.mkdir(exist_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(target), compress=True, copy=True)
    luxinverse.unregister()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
