"""A whole job with nobody at the screen: from a brief, a .blend or a bare model to a folder of results."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ..building.room import Room
from ..children import Child
from ..design.brief import Brief, Visibility, brief_for_rooms
from ..design.finding import texts, warning, warnings_of
from ..design.result import Result
from ..design.result_file import write_result
from ..errors import InputError, LuxinverseError
from ..files import probe
from ..geometry.model import Model
from ..ifc.files import is_ifc
from ..out_folder import INDEX, OutFolder, one_run
from ..progress import Progress
from ..report.beside import Page, making_the_page
from ..report.document import usable
from ..report.exports.cad_beside import Plans, drawing_cad_plans
from ..report.exports.cad_plans import save_cad_plans
from ..report.exports.hourly_power import write_hourly_power
from ..report.exports.schedule import write_controls_schedule, write_schedule
from ..report.html import write_report
from ..steps import finish
from ..worker.tasks import Task, solve
from . import addon, job, rendering, shots
from .console import captured
from .gpu.hemicubes import make_renderer
from .handover import export_ifc, report_options
from .read import presence
from .read.fixtures import fixture_objects
from .read.ifc_links import Labels
from .read.ifc_source import link_paths, source_path
from .read.importers import open_model
from .read.scene import metres_per_unit, read_model
from .state import report as report_state
from .state import results, settings, survey
from .state.emergency import read as read_emergency
from .state.properties import FORMAT
from .write import camera, lights
from .write.picture import VIEW

Views = tuple[str, str]  # the light and the quality of the rendered views that are wanted

NOTHING_TO_CALCULATE = (
    "calculate needs a brief that places luminaires, a .blend set up in the panel, or a model that has light fixtures "
    "or is linked to one that has. This one has none: optimize chooses and places them."
)


def run(
    task: Task,
    source: Brief | Path,
    out: Path,
    visibility: Visibility | None,
    progress: Progress,
    catalogue: tuple[str, ...] = (),
    standard: str | None = None,
    emergency: bool = False,
    links: tuple[str, ...] = (),
    report: Mapping[str, Any] | None = None,
    views: Views | None = None,
    helper: Child | None = None,
) -> Result:
    """`source` is a brief, a .blend set up in the panel, or a model whose rooms are all to be lit.

    The model takes the place of the open file, and `catalogue` and `standard` those of the brief's own. `links`
    come besides the brief's, and the keys of `report` in place of its own. A `helper` may draw the CAD plans.
    """
    context = bpy.context
    with enabled():
        warnings = _open(source, links)
        panel = context.scene.luxinverse
        report_state.write(panel, {**(source.report.given if isinstance(source, Brief) else {}), **(report or {})})
        usable(report_state.read(panel))
        is_bare = isinstance(source, Path) and not _is_set_up(panel)
        is_lit = is_bare and task == "calculate" and any(fixture_objects(context, Labels(context.scene)))
        if is_bare and task == "calculate" and not is_lit and not bpy.data.filepath:
            raise InputError(NOTHING_TO_CALCULATE)
        from_panel = isinstance(source, Path) and not (is_bare and (task == "optimize" or is_lit))
        panel.emergency.enabled |= emergency
        if from_panel:
            _replace_catalogue(panel, catalogue)
            panel.standard = standard or panel.standard
            is_a_search = task == "optimize"
            brief = (
                job.read_brief(context, task) if is_a_search else settings.brief_from_scene(context, locked_only=False)
            )
            visibility = visibility or panel.visibility
        else:
            brief = source if isinstance(source, Brief) else brief_for_rooms(str(source.absolute()))
            brief = replace(brief, catalogue=catalogue or brief.catalogue, standard=standard or brief.standard)
            brief = replace(brief, report=report_state.read(panel))
            if not brief.emergency and (emergency or isinstance(source, Path)):
                brief = replace(brief, emergency=read_emergency(panel.emergency))
        model = _read(context, brief, warnings)
        _require_writable(out)
        result = solve(task, model, brief, visibility or "auto", progress, make_renderer())

        progress.report("Writing the results", 1.0)
        with drawing_cad_plans(result, helper) as plans, making_the_page(result, report_options(context.scene)) as page:
            _show(context, task, brief, result, from_panel)
            _present(context, result, model)
            result.findings += warnings_of("files", _render_views(context, views, progress))
            _write(context, result, plans, page, out, Path(source.scene) if isinstance(source, Brief) else source)
    return result


def report_of(blend: Path, out: Path, report: Mapping[str, Any], views: Views | None, progress: Progress) -> list[str]:
    """Write the report of the design that a saved file shows. Returns warnings."""
    context = bpy.context
    with enabled():
        _open(blend, ())
        if not (result := results.stored(context.scene)):
            raise InputError("this file has no result. Run optimize or calculate, and give their result.blend.")
        if changes := finish(survey.changes(context)):
            raise InputError(" ".join(["its result is out of date.", *changes, "Run calculate first."]))
        warnings = _render_views(context, views, progress)
        options = report_options(context.scene) | dict(report)
        return warnings + write_report(result, out, results.shown_index(context.scene), **options)


def find_rooms(source: Brief | Path, links: tuple[str, ...] = ()) -> tuple[list[Room], list[str]]:
    """The rooms of a model, as the rules of a brief or of the panel leave them, and warnings."""
    context = bpy.context
    with enabled():
        warnings = _open(source, links)
        brief = source if isinstance(source, Brief) else None
        if brief is None and _says_what_to_light(context.scene.luxinverse):
            brief = settings.brief_from_scene(context, locked_only=False)
        model = _read(context, brief or Brief(), warnings)
    from ..engine.building.survey import surveyed  # after the model, so that a bad file need not wait for numba

    found = surveyed(model, brief or brief_for_rooms())
    return found.building.rooms, texts(found.findings)


@contextmanager
def enabled() -> Iterator[None]:
    """The add-on, for as long as it is needed: the bpy wheel hangs at exit if handlers are left behind."""
    if hasattr(bpy.types.Scene, "luxinverse"):
        yield
        return
    addon.register()
    try:
        yield
    finally:
        addon.unregister()


def _open(source: Brief | Path, links: tuple[str, ...]) -> list[str]:
    brief = source if isinstance(source, Brief) else Brief(scene=str(source))
    linked = [Path(one) for one in dict.fromkeys((*brief.links, *links))]
    warnings = open_model(Path(brief.scene), brief.up, brief.reflectance, links=linked, plan=brief.plan)
    bpy.context.view_layer.update()
    return warnings


def _read(context: Any, brief: Brief, warnings: list[str]) -> Model:
    presence.require_marked(context, brief)
    model = read_model(context)
    model.warnings[:0] = warnings
    return model


def _says_what_to_light(panel: Any) -> bool:
    """A newer add-on's file counts too, so that it is refused and not taken for a bare model."""
    return bool(panel.zones or getattr(panel, "rooms", None) or panel.format > FORMAT)


def _is_set_up(panel: Any) -> bool:
    return bool(panel.mounts) or _says_what_to_light(panel)


def _replace_catalogue(panel: Any, paths: tuple[str, ...]) -> None:
    if paths:
        panel.catalogue.clear()
    for path in paths:
        panel.catalogue.add().path = path


def _require_writable(folder: Path) -> None:
    """Better to learn this before the search than after it."""
    try:
        probe(next((each for each in (folder, *folder.parents) if each.exists()), folder))
    except OSError as error:
        raise LuxinverseError(f"Cannot write to the folder {folder}: {error.strerror}.") from error


def _show(context: Any, task: Task, brief: Brief, result: Result, from_panel: bool) -> None:
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    if not from_panel:
        settings.brief_to_scene(context, brief)
        for obj in lights.luminaire_objects(context.scene):  # only those of the brief were counted
            obj.luxinverse.locked = False
    elif task == "calculate" and result.best.emergency:  # it is designed if none was placed
        lights.place(context, result.best.installed, brief)
    results.apply(context, result, results.CALCULATED if from_panel and task == "calculate" else 0)


def _write(context: Any, result: Result, plans: Plans, page: Page, out: Path, model: Path) -> None:
    inputs = [model, *filter(None, [source_path(context.scene)]), *link_paths(context.scene)]
    with one_run(out.absolute(), inputs) as folder:
        _write_blend(folder)
        _write_schedules(result, folder.drafts)
        failure = _write_papers(context, result, plans, page, folder, is_ifc(model))
        write_result(result, folder.drafts / INDEX, folder.written)
    if failure:
        raise LuxinverseError(f"{failure}; the other results are in {out}")


def _write_schedules(result: Result, drafts: Path) -> None:
    write_schedule(result, drafts / "schedule.csv")
    if result.best.controls:
        write_controls_schedule(result, drafts / "controls.csv")
    if result.best.energy:
        write_hourly_power(result, drafts / "hourly_power.csv")


def _write_papers(
    context: Any, result: Result, plans: Plans, page: Page, folder: OutFolder, with_ifc: bool
) -> str | None:
    """The IFC file, the CAD plans and the reports. Returns what could not be written, which must not cost the rest."""
    failure, options = None, report_options(context.scene)
    if with_ifc:
        try:
            result.findings += warnings_of("files", _write_ifc(context, result, folder))
        except InputError as error:
            failure = f"{error} No IFC file was written"
            result.findings.append(warning("files", f"No IFC file was written. {error}"))
    if options["pdf"]:
        try:
            result.findings += warnings_of("files", write_report(result, folder.drafts / "report.pdf", **options))
        except LuxinverseError as error:
            failure = f"{error} No PDF was written"
    save_cad_plans(plans(), folder.drafts)
    if edited := folder.edited(coming=["report.html"]):
        words = f"An earlier run wrote {', '.join(edited)}. Having been changed since, that was left in the folder."
        result.findings.append(warning("files", words))
    page(folder.drafts / "report.html", options)
    return failure


def _write_blend(folder: OutFolder) -> None:
    """It is saved in the folder itself, from where its relative paths must lead."""
    draft = folder.drafts.with_name(f"{folder.drafts.name}.blend")
    try:
        with captured():
            bpy.ops.wm.save_as_mainfile(filepath=str(draft), copy=True, compress=True)
        draft.replace(folder.drafts / "result.blend")
    except RuntimeError as error:
        cause = "Blender could not save it. Is the disk full?"
        raise LuxinverseError(f"Cannot write {folder.path / 'result.blend'}: {cause}") from error
    finally:
        for left in draft, draft.with_name(f"{draft.name}@"):  # the second is Blender's own draft
            left.unlink(missing_ok=True)


def _write_ifc(context: Any, result: Result, folder: OutFolder) -> list[str]:
    names = ("result.ifc" if number == 1 else f"result-{number}.ifc" for number in count(1))
    name = next(name for name in names if not folder.is_an_input(name))
    said = [f"result.ifc is the model, which is never overwritten: the new fixtures are in {name}."]
    return said * (name != "result.ifc") + export_ifc(context, result, folder.drafts / name)


def _render_views(context: Any, views: Views | None, progress: Progress) -> list[str]:
    """Returns warnings: a render that fails must not cost the result."""
    if views:
        own = context.scene.luxinverse.views
        own.light, own.quality = views
        try:
            finish(rendering.render_views(context, progress))
        except LuxinverseError as error:
            return [f"The report lacks rendered views. {error}"]
    return []


def _present(context: Any, result: Result, model: Model) -> None:
    """Let the file open on the result. A model that has no camera is also made ready to render."""
    scene, design = context.scene, result.best
    scale = metres_per_unit(scene)
    points = np.concatenate([result.surfaces.vertices, *(zone.points for zone in design.zones)]) / scale
    if not len(points):
        return
    low, high = points.min(axis=0), points.max(axis=0)
    size = max(float(np.linalg.norm(high - low)), 1 / scale)
    for area in (area for window in context.window_manager.windows for area in window.screen.areas):
        if area.type == "VIEW_3D" and (space := area.spaces.active).region_3d:
            view = space.region_3d
            view.view_location, view.view_distance = (low + high) / 2, 1.3 * size
            view.view_rotation = VIEW.to_quaternion()
            space.clip_end = max(space.clip_end, 10 * size)
    if design.zones and not scene.camera:
        shot = shots.shot_of(model, design, shots.first_room(result, design), None)
        camera.stand(scene, shot.view)
        lights.set_exposure(scene, shot.lux)
