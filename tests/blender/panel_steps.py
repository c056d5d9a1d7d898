"""What a user does in the panel, for tests."""

import shutil

import bpy
from building import room

from luxinverse.blender.state import survey
from luxinverse.blender.write import lights
from luxinverse.files import assets_folder
from luxinverse.steps import finish

ops = bpy.ops.luxinverse


def mark(obj, role):
    bpy.context.view_layer.update()
    for each in bpy.context.view_layer.objects:
        each.select_set(each == obj)
    ops.mark(role=role)
    return getattr(bpy.context.scene.luxinverse, role)[-1]


def small_office():
    """A room that is ready to optimise, and quick to."""
    ceiling, _, floor = room((4, 3, 2.8))
    mark(ceiling, "mounts")
    mark(floor, "zones")
    settings = bpy.context.scene.luxinverse
    settings.quality, settings.visibility, settings.goal.max_luminaires = "draft", "cpu", 8
    return settings


def own_catalogue(folder, step=4):
    """Some of the generic range, copied to a folder of the user's."""
    folder.mkdir(parents=True)
    for file in sorted((assets_folder() / "generic").glob("*.ies"))[::step]:
        shutil.copy(file, folder)
    return folder


def luminaires():
    return sorted(lights.luminaire_objects(bpy.context.scene), key=lambda obj: obj.name)


def out_of_date():
    return " ".join(finish(survey.changes(bpy.context)))


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))
    return bpy.context.scene.luxinverse
