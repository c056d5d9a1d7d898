"""A session in the real Bonsai, run as a process of its own: session.py SHARED BONSAI OUT FILE...

It leaves in OUT the Model of each file as Bonsai loads it, and those of some edits.
"""

import os
import pickle
import runpy
import sys
import traceback
from pathlib import Path

SHARED, BONSAI, OUT, *FILES = map(Path, sys.argv[1:])
runpy.run_path(str(SHARED / "bonsai" / "start.py"))["start"](BONSAI)

import bpy  # noqa: E402
from mathutils import Matrix  # noqa: E402

import luxinverse  # noqa: E402
from luxinverse.blender.handover import export_ifc  # noqa: E402
from luxinverse.blender.read.scene import read_model  # noqa: E402
from tests.sample_results import building, lit_room  # noqa: E402

CASES = SHARED / "cases" / "bonsai"


def load(path):
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.BIMProjectProperties.should_cache = False
    bpy.ops.bim.load_project(filepath=str(path), should_start_fresh_session=False)
    return bpy.data.objects


def keep(name, value=None):
    bpy.context.view_layer.update()
    (OUT / f"{name}.pickle").write_bytes(pickle.dumps(read_model(bpy.context) if value is None else value))


def inputs(material):
    return next(node for node in bpy.data.materials[material].node_tree.nodes if node.type == "BSDF_PRINCIPLED").inputs


def save_ifc(name):
    result = building(lit_room("Office", "Ground", (0, 0, 0), object="IfcSpace/1"))
    keep(f"{name} warnings", export_ifc(bpy.context, result, OUT / f"{name}.ifc"))


def edit_materials():
    objects = load(CASES / "revit_styles.ifc")
    inputs("Carpet")["Base Color"].default_value = (0.4, 0.4, 0.4, 1)
    inputs("Tiles")["Roughness"].default_value = 0.1
    inputs("Pane")["Alpha"].default_value = 0.5
    objects["IfcWall/North"].data.materials[0] = paint = bpy.data.materials.new("Paint")
    paint.use_nodes = True
    inputs("Paint")["Base Color"].default_value = (0.6, 0.6, 0.6, 1)
    keep("materials")
    bpy.ops.wm.save_as_mainfile(filepath=str(OUT / "materials.blend"), copy=True)


def edit_the_facade():
    objects = load(CASES / "31_windows.ifc")
    wall = objects["IfcWall/South"]
    wall.vertex_groups.new(name="All").add(range(len(wall.data.vertices)), 1, "REPLACE")
    wall.location.y -= 1
    keep("moved facade")
    wall.data.vertices[0].co.z += 0.5
    keep("reshaped facade")


def move_things(case):
    objects = load(CASES / f"{case}.ifc")
    objects["IfcSlab/Roof"].location.z -= 0.3
    wall = objects["IfcWall/South"]
    wall.matrix_world = Matrix.Translation((0, -0.5, 0)) @ Matrix.Rotation(0.1, 4, "Z") @ wall.matrix_world
    keep(f"moved {case}")
    save_ifc(f"moved {case}")
    objects["IfcSlab/Floor"].scale.x = 2
    keep(f"scaled {case}")
    save_ifc(f"scaled {case}")


def enable_terrain():
    load(CASES / "terrain.ifc")["IfcSite/Terrain"]["ifc_role"] = "surface"
    keep("with terrain")


try:
    luxinverse.register()
    for path in FILES:
        load(path)
        keep(f"{path.parent.name}-{path.stem}")
    edit_materials()
    edit_the_facade()
    move_things("control")
    move_things("far")
    enable_terrain()
except BaseException:
    traceback.print_exc()
    os._exit(1)
os._exit(0)
