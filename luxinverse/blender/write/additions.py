"""Parts that the user adds to the model with our tools. Unlike what is generated, they take light as any object."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np

from ...ifc.labels import Label
from ..read.ifc_links import store_label
from ..read.materials import paint_grey
from ..read.scene import metres_per_unit

if TYPE_CHECKING:
    from ...plan.raising import PartKind

_KINDS_OF_DATA = ("objects", "collections", "meshes", "materials", "images")


def new_collection(scene: Any, name: str, parent: Any = None) -> Any:
    collection = bpy.data.collections.new(name)
    (parent or scene.collection).children.link(collection)
    return collection


def is_in(scene: Any, collection: Any) -> bool:
    """Whether the user has deleted neither it nor all that it held."""
    return bool(collection and collection in scene.collection.children_recursive and collection.all_objects)


def add_solid(scene: Any, collection: Any, kind: "PartKind", name: str, plan: Any, low: float, high: float) -> Any:
    """`plan` is a shapely shape in metres. It gets the finish that a raised plan has."""
    from ...plan.raising import IFC_CLASSES, MATERIALS, prism

    label = Label(IFC_CLASSES[kind], "space" if kind == "space" else "surface", name)
    corners = prism(plan, low, high) / metres_per_unit(scene)
    origin = corners[0, 0].round().astype(np.float32)  # keeps far sites sharp
    vertices, triangles = np.unique((corners - origin).reshape(-1, 3), axis=0, return_inverse=True)
    mesh = bpy.data.meshes.new(label.title)
    mesh.from_pydata(vertices.tolist(), [], triangles.reshape(-1, 3).tolist())
    obj = add_labelled(collection, label, mesh, origin.tolist())
    if label.role == "space":
        obj.hide_render = obj.hide_viewport = True  # its triangles would cross the plan; it counts all the same
        obj.display_type = "WIRE"
    else:
        if not (material := bpy.data.materials.get(MATERIALS[kind].name)):
            paint_grey(material := bpy.data.materials.new(MATERIALS[kind].name), MATERIALS[kind].reflectance)
        mesh.materials.append(material)
    return obj


def add_labelled(collection: Any, label: Label, mesh: Any, location: Any) -> Any:
    obj = bpy.data.objects.new(label.title, mesh)
    obj.location = location
    store_label(obj, label)
    collection.objects.link(obj)
    return obj


def remove(objects: list[Any]) -> None:
    """With the meshes that only they use."""
    meshes = [obj.data for obj in objects if obj.type == "MESH" and obj.data.users == 1]
    bpy.data.batch_remove([*objects, *meshes])


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """If the block fails, whatever it has added to the file is taken out again."""
    before = {block for kind in _KINDS_OF_DATA for block in getattr(bpy.data, kind)}
    try:
        yield
    except BaseException:
        bpy.data.batch_remove([one for kind in _KINDS_OF_DATA for one in getattr(bpy.data, kind) if one not in before])
        raise


@contextmanager
def replacing_objects(scene: Any) -> Iterator[None]:
    """An object that the block removes and makes anew under the same name stays marked, hidden or disabled."""
    marks = [one for one in (*scene.luxinverse.mounts, *scene.luxinverse.zones) if one.object]
    marked = [one.object.name for one in marks]
    layer = bpy.context.view_layer
    states = {obj.name: (obj.hide_render, obj.hide_viewport) for obj in scene.objects}
    hidden = {obj.name for obj in layer.objects if obj and obj.hide_get()}
    earlier = {obj.session_uid for obj in scene.objects}
    yield
    layer.update()
    new = {obj.name: obj for obj in scene.objects if obj.session_uid not in earlier and obj.name in states}
    for mark, name in zip(marks, marked, strict=True):
        mark.object = mark.object or new.get(name)
    for name, obj in new.items():
        if name in hidden and name in layer.objects:
            obj.hide_set(True)
        obj.hide_render, obj.hide_viewport = states[name]
