"""Putting a raised plan into the scene, as one storey that is labelled like an IFC import."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np

from ...arrays import Array
from ...geometry.drawn import Drawn
from ...geometry.model import Material
from ...ifc.labels import Label
from ...plan.plan import Plan
from ...plan.settings import METRES, Corner, PlanSettings
from .ifc_links import store_label
from .ifc_source import metres_per_unit
from .materials import paint_grey, use_nodes

if TYPE_CHECKING:
    from ...plan.raising import Part

# Custom properties: on all that is added here; on the drawing's lines; and on the storey, its unit and its offset.
RAISED, DRAWING, DRAWN = "luxinverse_raised", "luxinverse_drawing", "luxinverse_drawn"
_CLEAREST_GLASS = 0.92  # what a pane of a white glass shader passes


def import_plan(path: Path, settings: PlanSettings) -> list[str]:
    """Read a drawing, add it to the scene, and return what was guessed."""
    from ...plan.reader import read_plan

    plan = read_plan(path, settings)
    add_plan(plan, path.stem)
    if plan.unit in ("in", "ft"):
        bpy.context.scene.unit_settings.system = "IMPERIAL"  # which changes what is shown: a unit is still a metre
    return list(plan.notes)


def add_plan(
    plan: Plan, name: str, *, level: float = 0.0, offset: Corner = (0, 0), storey: str = "", raised: bool = True
) -> Any:
    """A new collection with the drawing's lines, which light ignores, and the model that is raised from them."""
    from ...plan.raising import raise_plan

    parts = raise_plan(plan) if raised and plan.rooms else []
    added = _Storey(name, storey or name, level, offset)
    added.empty[DRAWN] = [METRES[plan.unit], *map(float, offset)]
    for part in parts:
        added.add_part(part)
    added.add_lines(plan)
    return added.collection


def add_parts(
    parts: Sequence["Part"], name: str, *, level: float = 0.0, offset: Corner = (0, 0), storey: str = ""
) -> Any:
    """A new collection with these parts, which belong to a storey of this name."""
    added = _Storey(name, storey or name, level, offset)
    for part in parts:
        added.add_part(part)
    return added.collection


def remove_plan(collection: Any) -> None:
    """Delete a collection that was added here. What the user put in it stays where it is, in the scene's own."""
    home = bpy.context.scene.collection
    ours = {obj for obj in collection.objects if obj.get(RAISED)}
    for obj in bpy.data.objects:
        if obj.parent in ours and obj not in ours:
            matrix, obj.parent = obj.matrix_world.copy(), None
            obj.matrix_world = matrix
    for obj in set(collection.objects) - ours:
        if len(obj.users_collection) == 1:
            home.objects.link(obj)
    for child in collection.children:
        if child.name not in home.children:
            home.children.link(child)
    meshes = {obj.data for obj in ours if obj.data}
    bpy.data.batch_remove([*ours, collection])
    bpy.data.batch_remove([mesh for mesh in meshes if not mesh.users])


def drawn_storeys(scene: Any) -> dict[str, Drawn]:
    """How each raised storey lies in its drawing. Its empty carries it, and may have been moved since."""
    scale, found = metres_per_unit(scene), {}
    for obj in scene.objects:
        if len(stored := obj.get(DRAWN, ())) == 3:
            x, y = np.array(stored[1:]) + np.array(obj.location[:2]) * scale
            found[str(obj.get("ifc_storey", ""))] = Drawn(float(stored[0]), (float(x), float(y)))
    return found


class _Storey:
    """A collection, and an empty at the storey's level that is the parent of all else in it."""

    def __init__(self, name: str, storey: str, level: float, offset: Corner) -> None:
        scene = bpy.context.scene
        self._name, self._scale, self._offset = storey, metres_per_unit(scene), np.array([*offset, 0.0])
        self.collection = bpy.data.collections.new(name)
        scene.collection.children.link(self.collection)
        label = Label("IfcBuildingStorey", "storey", storey, storey=storey)
        self.empty = self._object(label.title, label, None)
        self.empty.location.z = level / self._scale

    def add_part(self, part: "Part") -> None:
        from ...plan.raising import IFC_CLASSES, MATERIALS

        vertices, corners = np.unique(part.corners.reshape(-1, 3), axis=0, return_inverse=True)
        if part.kind == "space":
            names = (part.number, part.name) if part.number else (part.name, "")
            label = Label("IfcSpace", "space", *names, storey=self._name)
        else:
            label = Label(IFC_CLASSES[part.kind], "surface", part.name, storey=self._name)
        obj = self._mesh_object(part.title, label, vertices)
        mesh = obj.data
        mesh.loops.add(corners.size)
        mesh.loops.foreach_set("vertex_index", corners.ravel().astype(np.int32))
        mesh.polygons.add(len(part.corners))
        mesh.polygons.foreach_set("loop_start", np.arange(0, corners.size, 3, dtype=np.int32))
        mesh.update(calc_edges=True)
        mesh.shade_flat()
        if part.kind == "space":
            obj.hide_render, obj.display_type = True, "WIRE"
        else:
            mesh.materials.append(_material(MATERIALS[part.kind]))

    def add_lines(self, plan: Plan) -> None:
        if not len(plan.lines):
            return
        label = Label("IfcAnnotation", "drawing", "Drawing", storey=self._name)
        obj = self._mesh_object(label.title, label, np.pad(plan.lines.reshape(-1, 2), ((0, 0), (0, 1))))
        obj[DRAWING], obj.hide_render = True, True
        obj.data.edges.add(len(plan.lines))
        obj.data.edges.foreach_set("vertices", np.arange(2 * len(plan.lines), dtype=np.int32))
        obj.data.attributes.new("layer", "INT", "EDGE").data.foreach_set("value", plan.line_layers.astype(np.int32))
        obj.data.update()

    def _mesh_object(self, name: str, label: Label, vertices: Array) -> Any:
        """Blender holds single precision, so the origin takes the whole units and the vertices the rest."""
        placed = (vertices + self._offset) / self._scale
        origin = np.append(np.median(placed[:, :2], axis=0).round(), 0).astype(np.float32)
        mesh = bpy.data.meshes.new(name)
        mesh.vertices.add(len(placed))
        mesh.vertices.foreach_set("co", (placed - origin).astype(np.float32).ravel())
        obj = self._object(name, label, mesh)
        obj.parent, obj.location = self.empty, origin.tolist()
        return obj

    def _object(self, name: str, label: Label, mesh: Any) -> Any:
        obj = bpy.data.objects.new(name, mesh)
        obj[RAISED] = True
        store_label(obj, label)
        self.collection.objects.link(obj)
        return obj


def _material(finish: Material) -> Any:
    """One that the file has already is used again, with whatever the user made of it."""
    if material := bpy.data.materials.get(finish.name):
        return material
    material = bpy.data.materials.new(finish.name)
    if not finish.transmittance:
        paint_grey(material, finish.reflectance)
        return material
    inputs = next(node for node in use_nodes(material).nodes if node.type == "BSDF_PRINCIPLED").inputs
    material.diffuse_color = (0.7, 0.85, 0.9, 0.2)
    inputs["Base Color"].default_value = (*[finish.transmittance / _CLEAREST_GLASS] * 3, 1)
    inputs["Transmission Weight"].default_value = 1
    inputs["Roughness"].default_value = 0
    return material
