"""Exit signs as objects. They are for looking at: every result places them anew, and no light meets them."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...design.emergency import Sign
from ..read.materials import use_nodes
from ..read.scene import metres_per_unit
from . import generated

ROLE = "exit sign"
_GREEN, _WHITE = (0.0, 0.35, 0.1, 1.0), (0.9, 0.9, 0.9, 1.0)
_THICK_M = 0.02
# In heights of the pictogram, as one who faces it sees them. The arrow points up, which means "ahead".
_PLATE = np.array([(-1, -0.5), (1, -0.5), (1, 0.5), (-1, -0.5), (1, 0.5), (-1, 0.5)])
ARROW = np.array([(-3, 0), (3, 0), (0, 4), (-1, -4), (1, -4), (1, 0), (-1, -4), (1, 0), (-1, 0)]) / 10
_TURNS = {"ahead": ((1, 0), (0, 1)), "right": ((0, -1), (1, 0)), "left": ((0, 1), (-1, 0))}


def place(scene: Any, signs: Sequence[Sign]) -> None:
    """In place of all the scene's signs."""
    generated.delete(generated.objects(scene, ROLE), ROLE)
    scale, meshes = metres_per_unit(scene), dict[tuple[str, float, bool], Any]()
    for sign in signs:
        if (key := (sign.arrow, sign.height_m, sign.double_sided)) not in meshes:
            meshes[key] = _mesh(sign, scale)
        obj = generated.tagged(bpy.data.objects.new("Exit sign", meshes[key]), ROLE)
        matrix = np.eye(4)
        matrix[:3] = np.c_[np.cross((0, 0, 1), sign.facing), (0, 0, 1), sign.facing, np.array(sign.position) / scale]
        obj.matrix_world, obj.color, obj.hide_select = Matrix(matrix.tolist()), _GREEN, True
        generated.pass_light(obj)
        generated.collection(scene, ROLE, "Exit Signs").objects.link(obj)


def _mesh(sign: Sign, scale: float) -> Any:
    """It faces +Z. From behind, a double-sided one points to the same side of the room."""
    flat = np.concatenate([_PLATE, ARROW @ _TURNS[sign.arrow]]) * sign.height_m
    is_arrow = np.arange(len(flat)) >= len(_PLATE)
    front = np.c_[flat, _THICK_M / 2 + 0.001 * is_arrow].reshape(-1, 3, 3)
    faces = np.concatenate([front, front[:, ::-1] * (1, 1, -1)] if sign.double_sided else [front])
    mesh = generated.new_mesh("Exit sign", ROLE, faces.reshape(-1, 3) / scale, np.arange(3 * len(faces)).reshape(-1, 3))
    for name, colour in ("Exit sign", _GREEN), ("Exit sign's arrow", _WHITE):
        mesh.materials.append(_material(name, colour))
    mesh.polygons.foreach_set("material_index", np.resize(is_arrow[::3], len(faces)).astype(np.int32))
    return mesh


def _material(name: str, colour: tuple[float, ...]) -> Any:
    if made := generated.find_material(name):
        return made
    material = generated.tagged(bpy.data.materials.new(name), name)
    material.diffuse_color, material.cycles.emission_sampling = colour, "NONE"
    tree = use_nodes(material)
    glow = tree.nodes.new("ShaderNodeEmission")
    glow.inputs["Color"].default_value = colour
    tree.links.new(glow.outputs[0], tree.get_output_node("ALL").inputs["Surface"])
    return material
