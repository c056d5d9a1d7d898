"""Bringing the architect's files into the open .blend, beside whatever that holds."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .. import calls
from ..errors import InputError
from ..ifc.files import IFC_SUFFIXES, is_ifc, wall_count
from ..ifc.reader import read_ifc
from ..plan.settings import SUFFIXES as PLAN_SUFFIXES
from ..progress import Progress
from ..steps import Steps
from . import ifc_process
from .read.ifc_import import Reader, import_ifc, link_ifc
from .state import plans
from .state.properties import FORMAT
from .write import additions

SUFFIXES = (*IFC_SUFFIXES, *PLAN_SUFFIXES)
MAX_FILES = 100
_OF_A_SOURCE = ("path", "relative", "excluded", "corrected")


def is_plan(path: Path) -> bool:
    return path.suffix.lower() in PLAN_SUFFIXES


def read_ahead(run: Progress, paths: Sequence[Path]) -> Steps[Reader]:
    """The IFC files among these, without stalling the window."""
    _require(paths)
    contents = {}
    for path in filter(is_ifc, paths):
        run.report(f"Reading {path.name}", 0.05)
        stopped = "Stopped before the file was read. The scene is unchanged."
        contents[path] = yield from calls.until(run.stop_requested, ifc_process.apart(read_ifc, path), stopped)
    return contents.__getitem__


def open_files(context: Any, paths: Sequence[Path], read: Reader | None = None) -> str:
    """As a new scene. Drawings become storeys, in the order of their names. The other IFC files are links."""
    _require(paths)
    drawings = sorted(filter(is_plan, paths), key=_by_name)
    models = [path for path in paths if not is_plan(path)]
    if len(models) > 1 and not drawings:
        models.sort(key=lambda path: -wall_count(path))
    main = (drawings or models)[0]
    with _new_scene(context, main.stem) as scene:
        scene.luxinverse.project = main.stem
        if drawings:
            add_storeys(context, drawings)
            warnings = link_ifc(models, read) if models else []
        else:
            warnings = import_ifc(main, models[1:], read)
        scene.luxinverse.model.notes = "\n".join(warnings)
        if not scene.objects:
            raise InputError(f"{main}: nothing could be read from this file.")
    links = len(models) - (not drawings)
    return f"Opened {main.name}" + f", with {links} linked model{'s' * (links > 1)}" * bool(links)


def add_storeys(context: Any, paths: Sequence[Path], like: int | None = None) -> None:
    """On top of those that there are."""
    _require(paths)
    if wrong := [path for path in paths if not is_plan(path)]:
        raise InputError(f"{wrong[0]}: a storey is raised from a .dxf or .dwg file.")
    model = context.scene.luxinverse.model
    count = len(model.plans)
    try:
        for path in sorted(paths, key=_by_name):
            plans.add(context.scene, path, like)
        plans.raise_all(context)
    except BaseException:
        while len(model.plans) > count:
            model.plans.remove(count)
        raise
    context.scene.luxinverse.format = FORMAT
    if count:
        model.active_plan = len(model.plans) - 1
    if not count and plans.made_of(model.plans[0]).unit in ("in", "ft"):
        context.scene.unit_settings.system = "IMPERIAL" if context.scene.unit_settings.system != "NONE" else "NONE"


def add_links(context: Any, paths: Sequence[Path], read: Reader | None = None) -> None:
    _require(paths)
    if wrong := [path for path in paths if not is_ifc(path)]:
        raise InputError(f"{wrong[0]}: only an IFC file can be linked.")
    model = context.scene.luxinverse.model
    model.notes = "\n".join(dict.fromkeys([*model.notes.splitlines(), *link_ifc(paths, read)]))


def leave_the_default_cube(context: Any) -> None:
    """It would stand in the first room that a new user draws. So that gets a scene of its own."""
    if has_only_the_default_cube(context.scene):
        units = context.scene.unit_settings
        with _new_scene(context, "Drawn Rooms") as scene:
            scene.unit_settings.system = units.system


def has_only_the_default_cube(scene: Any) -> bool:
    meshes = [obj for obj in scene.objects if obj.type == "MESH"]
    if len(meshes) != 1 or not meshes[0].matrix_basis.is_identity or scene.luxinverse.rooms:
        return False
    corners = np.array([vertex.co for vertex in meshes[0].data.vertices[:9]])
    return corners.shape == (8, 3) and bool((np.abs(corners) == 1).all())


def window_of(context: Any) -> Any:
    """In Blender 4.2, `context.window` has no proper owner, and setting its scene can crash."""
    windows = list(context.window_manager.windows)
    return next((one for one in windows if one == context.window), windows[0])


@contextmanager
def _new_scene(context: Any, name: str) -> Iterator[Any]:
    """It has the user's catalogue. If the block fails, the file is as it was."""
    window, earlier = window_of(context), context.scene
    window.scene = scene = bpy.data.scenes.new(name)
    try:
        with (
            additions.all_or_nothing(),
            context.temp_override(window=window, scene=scene, view_layer=scene.view_layers[0]),
        ):
            yield scene
    except BaseException:
        window.scene = earlier
        bpy.data.scenes.remove(scene)
        raise
    scene.luxinverse.author = earlier.luxinverse.author
    for source in earlier.luxinverse.catalogue:
        copy = scene.luxinverse.catalogue.add()
        for key in _OF_A_SOURCE:
            setattr(copy, key, getattr(source, key))


def _require(paths: Sequence[Path]) -> None:
    if not 0 < len(paths) <= MAX_FILES:
        raise InputError(f"Choose from 1 to {MAX_FILES} files.")
    for path in paths:
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(
                f"{path}: Open Model takes .ifc, .ifczip, .dxf and .dwg files. Bring any other model in with "
                "File > Import, and press Find Rooms."
            )


def _by_name(path: Path) -> list[Any]:
    """Floor 2 comes before floor 10."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d+)", path.name.casefold()))]
