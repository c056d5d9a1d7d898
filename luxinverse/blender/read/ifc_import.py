"""Putting an IFC file into the scene, laid out as Bonsai lays it out."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...ifc.finishes import IfcFinish
from ...ifc.labels import Label
from ...ifc.reader import Element, IfcContents, read_ifc
from ..console import captured
from .ifc_links import store_label
from .ifc_source import remember_source
from .materials import paint_grey, use_nodes
from .presence import listed

_GLASS_TINT = 0.87  # with a pane's reflection, this passes 0.8 of the light: clear double glazing


def import_ifc(path: Path) -> list[str]:
    """Add the building to the scene, and return warnings."""
    with captured():
        building = read_ifc(path)
    scene = bpy.context.scene
    remember_source(scene, path, building.north)
    if building.in_feet:
        scene.unit_settings.system = "IMPERIAL"  # which changes what is shown: a unit is still a metre
    collections = {"": scene.collection}
    for label, origin in building.storeys:
        collections[label.storey] = collection = bpy.data.collections.new(label.title)
        scene.collection.children.link(collection)
        _add(collection, label, None, origin)
    materials: dict[IfcFinish, Any] = {}
    for element in building.elements:
        # Blender holds single precision, so the origin takes the whole metres and the vertices the rest.
        origin = element.vertices.mean(axis=0).round().astype(np.float32)
        mesh = _mesh(element, origin)
        for finish in element.finishes:
            if finish not in materials:
                materials[finish] = _material(finish)
            mesh.materials.append(materials[finish])
        obj = _add(collections[element.label.storey], element.label, mesh, origin)
        obj.hide_render = element.label.role != "surface"
        if element.label.role == "space":
            obj.display_type = "WIRE"
    return building.warnings + _losses(building)


def _add(collection: Any, label: Label, mesh: Any, origin: Any) -> Any:
    obj = bpy.data.objects.new(label.title, mesh)
    obj.location = origin.tolist()
    store_label(obj, label)
    collection.objects.link(obj)
    return obj


def _mesh(element: Element, origin: Any) -> Any:
    mesh = bpy.data.meshes.new(element.label.title)
    count = len(element.triangles)
    mesh.vertices.add(len(element.vertices))
    mesh.vertices.foreach_set("co", (element.vertices - origin).astype(np.float32).ravel())
    mesh.loops.add(3 * count)
    mesh.loops.foreach_set("vertex_index", element.triangles.flatten())
    mesh.polygons.add(count)
    mesh.polygons.foreach_set("loop_start", np.arange(0, 3 * count, 3, dtype=np.int32))
    mesh.polygons.foreach_set("material_index", element.finish_of)
    mesh.update(calc_edges=True)
    mesh.shade_flat()
    return mesh


def _material(finish: IfcFinish) -> Any:
    material = bpy.data.materials.new(finish.name)
    inputs = next(node for node in use_nodes(material).nodes if node.type == "BSDF_PRINCIPLED").inputs
    if finish.glass:
        material.diffuse_color = (0.7, 0.85, 0.9, 0.2)
        inputs["Base Color"].default_value = (*[_GLASS_TINT] * 3, 1)
        inputs["Transmission Weight"].default_value = 1
        inputs["Roughness"].default_value = 0
    elif finish.colour is None:
        paint_grey(material)
    else:
        material.diffuse_color = (*finish.colour, 1 - finish.transparency)
        inputs["Base Color"].default_value = (*finish.colour, 1)
        inputs["Alpha"].default_value = 1 - finish.transparency
        inputs["Specular IOR Level"].default_value = 0
    return material


def _losses(building: IfcContents) -> list[str]:
    spaces = [f"{each.name} {each.long_name}".strip() or "Unnamed" for each in building.unbuilt if each.role == "space"]
    others = [each.title for each in building.unbuilt if each.role == "surface"]
    warnings = [f"These spaces have no body in the IFC file, and were left out: {listed(spaces)}."] if spaces else []
    if others:
        warnings.append(f"The shapes of these elements could not be built, so light passes them: {listed(others)}.")
    return warnings
