"""Rooms in the panel: finding them, editing the list, lighting some or all, and the plan."""

from dataclasses import replace

import bpy
import numpy as np
import pytest
from building import BOTTOM, SIDES, TOP, box, paint
from panel_steps import luminaires, ops, out_of_date, own_catalogue, reopen, small_office

from luxinverse.blender import job
from luxinverse.blender.read.scene import read_model
from luxinverse.blender.state import results, rooms, sources, summary
from luxinverse.blender.state.settings import brief_from_scene
from luxinverse.blender.ui import browser
from luxinverse.blender.view import plan
from luxinverse.design.brief import brief_for_rooms
from luxinverse.design.finding import note
from luxinverse.steps import finish


def row_of_rooms(ends=(0, 4, 7, 9.5), level=0.0, greys=(0.7, 0.5, 0.2)):
    """Each 3 m deep."""
    for name, faces, grey in zip(("Ceiling", "Walls", "Floor"), ([TOP], SIDES, [BOTTOM]), greys, strict=True):
        box(name, (0, 0, level), (ends[-1], 3, level + 2.7), paint(name, grey), faces)
    for x in ends[1:-1]:
        box("Partition", (x - 0.05, 0, level), (x + 0.05, 3, level + 2.7), paint("Partition", greys[1]))
    settings = bpy.context.scene.luxinverse
    settings.quality, settings.visibility, settings.goal.alternatives = "draft", "cpu", 1
    return settings.building


def listed(building):
    return [(row.name, row.preset, row.guessed_from, row.skipped, round(row.area_m2)) for row in building.rooms]


def verdicts(building):
    return [getattr(rooms.verdict(rooms.verdicts(building), row), "met", None) for row in building.rooms]


def between(low, high):
    return {obj for obj in luminaires() if low < obj.location.x < high}


def test_finding_lists_the_rooms_by_storey_and_takes_the_defaults_for_rooms(context):
    building = row_of_rooms()
    row_of_rooms((0, 9.5), level=3)
    assert not ops.optimize.poll()
    ops.find_rooms()
    assert [(row.storey, round(row.area_m2), row.guessed_from) for row in building.rooms] == [
        *(("Storey 1", area, "shape") for area in (12, 9, 7)),
        ("Storey 2", pytest.approx(28.5, abs=0.5), "shape"),
    ]
    brief, usual = brief_from_scene(context, locked_only=True), brief_for_rooms()
    assert (brief.rooms, brief.finishes, brief.goal.minimize) == (usual.rooms, "auto", "cost")
    building.storey = "storey 2"
    assert (rooms.listed(building), building.active) == ([False, False, False, True], 3)
    building.storey, building.search = "all", "1.02"
    ops.tick_rooms(ticked=True)
    assert [row.name for row in rooms.chosen(building)] == ["Room 1.02"]


def test_finding_respects_a_chosen_goal_and_says_when_there_is_no_room(context):
    settings = context.scene.luxinverse
    settings.goal.minimize = "power"
    box("Ground", (0, 0, -0.2), (9, 9, 0))
    with pytest.raises(RuntimeError, match="No room was found"):
        ops.find_rooms()
    assert not settings.rooms
    row_of_rooms()
    ops.find_rooms()
    assert settings.goal.minimize == "power"
    ops.forget_rooms()
    assert not (settings.rooms or settings.building.rooms or ops.optimize.poll())


def test_edits_survive_saving_and_finding_again(context, tmp_path):
    building = row_of_rooms()
    ops.find_rooms()
    first, second, third = building.rooms
    third.label, third.lit = "WC", False
    first.label = "WC"
    first.selected = second.selected = True
    ops.set_room_type(room_type="library")
    edited = listed(building)
    assert edited == [
        ("WC (2)", "library", "", "", 12),
        ("Room 1.02", "library", "", "", 9),
        ("WC", "toilet", "name", "as asked", 7),
    ]
    assert len(context.scene.luxinverse.rooms) == 4, "one rule for all, and one for each"
    building = reopen(tmp_path / "job.blend").building
    ops.find_rooms()
    assert listed(building) == edited
    assert [row.selected for row in building.rooms] == [True, True, False]


def test_a_room_keeps_its_rule_when_a_wall_moves(context):
    building = row_of_rooms()
    ops.find_rooms()
    building.rooms[0].label = "Archive"
    bpy.data.objects["Partition"].location.x += 1
    ops.find_rooms()
    building.rooms[0].room_type = "library"
    assert listed(building)[0] == ("Archive", "library", "", "", 15)
    assert [(rule.rename, rule.preset) for rule in context.scene.luxinverse.rooms[1:]] == [("Archive", "library")]


def test_merging_and_splitting(context):
    building = row_of_rooms()
    ops.find_rooms()
    found = listed(building)
    building.rooms[0].selected = building.rooms[2].selected = True
    with pytest.raises(RuntimeError, match="side by side"):
        ops.merge_rooms()
    with pytest.raises(RuntimeError, match="does not cross"):
        ops.split_room(start=(20, 0), end=(20, 1))
    assert (listed(building), len(context.scene.luxinverse.rooms)) == (found, 1)

    building.rooms[1].selected, building.rooms[2].selected = True, False
    ops.merge_rooms()
    building.rooms[0].label = "Hall"
    ops.split_room(start=(2, 0), end=(2, 1))
    building.rooms[0].room_type = "canteen"
    edited = listed(building)
    assert sorted(each[-1] for each in edited) == [6, 7, 15]
    assert [each[0] for each in edited] == ["Hall a", "Hall b", "Room 1.03"]
    ops.find_rooms()
    assert listed(building) == edited
    ops.undo_shape()
    assert [(row.name, round(row.area_m2)) for row in building.rooms] == [("Hall", 21), ("Room 1.03", 7)]


def test_lighting_one_room_then_all_then_one_again(context, tmp_path):
    building, settings = row_of_rooms(), context.scene.luxinverse
    ops.add_catalogue(directory=str(own_catalogue(tmp_path / "range", step=2)))
    ops.find_rooms()
    for row in building.rooms:
        row.room_type = "store_room"
    building.active = 1
    ops.optimize_rooms()
    assert verdicts(building) == [None, True, None]
    assert between(4, 7) == set(luminaires()) != set()
    assert "1 of 3 rooms" in job.verdict(results.stored(context.scene))

    ops.optimize()
    assert (verdicts(building), out_of_date()) == ([True] * 3, "")
    others, watts = between(4, 10), results.stored(context.scene).best.watts_in("Room 1.01")
    building.active, building.rooms[0].room_type = 0, "canteen"
    assert (verdicts(building), out_of_date()) == ([None, True, True], "The rooms were edited.")
    ops.optimize_rooms()
    assert (verdicts(building), out_of_date()) == ([True] * 3, "")
    assert between(4, 10) == others and not any(obj.luxinverse.locked for obj in luminaires())
    assert results.stored(context.scene).best.watts_in("Room 1.01") > watts
    own = [line for line in results.shown(context.scene)[1].lines if line.room == building.rooms[0].place]
    assert next(line.value for line in own if line.text == "Average").endswith("≥ 200 lx")

    result = results.stored(context.scene)
    placed = list(result.best.luminaires)
    result.best.luminaires[0] = replace(placed[0], room="Room 1.01")  # as if it lit that room through a void
    ops.calculate()
    again = {one.position: one.room for one in results.stored(context.scene).best.luminaires}
    assert again[placed[0].position] == "Room 1.01" != placed[0].room

    settings.project, settings.client = "Town hall", "Ms Okoro"
    ops.export_report(filepath=str(tmp_path / "report.html"))
    assert all(text in (tmp_path / "report.html").read_text() for text in ("Town hall", "Ms Okoro"))
    ops.export_dxf(directory=str(tmp_path))
    assert len(list(tmp_path.glob("*.dxf"))) == 1 and not ops.export_ifc.poll()

    file = browser.loaded(context).files[0]
    ops.fix_product(file=file)
    assert brief_from_scene(context, locked_only=True).product_for == {"canteen": file}
    assert out_of_date() == "The settings changed."
    ops.free_product(preset="canteen")
    ops.own_settings()
    assert (sources.fixed(settings), out_of_date()) == ({}, "")


def test_the_worker_finds_the_rooms_and_tells_of_each_that_is_lit(context):
    row_of_rooms((0, 3, 5))
    ops.find_rooms()
    model, brief = read_model(context), brief_from_scene(context, locked_only=True)
    run = job.Run(lambda *_: iter(()))
    found, _ = finish(job.worker.find_rooms(model, brief, run))
    finish(job.worker.solve("optimize", model, brief, "cpu", run, None))
    assert set(run.finished) == {room.name for room in found} == {"Room 1.01", "Room 1.02"}
    assert all(placed and {one.room for one in placed} == {name} for name, (_, placed) in run.finished.items())


def test_the_example_passes_and_its_colours_lie_inside_its_rooms(context):
    ops.load_example()
    settings = context.scene.luxinverse
    settings.quality, settings.goal.alternatives, settings.zones[0].average = "draft", 1, 300
    ops.optimize()
    result = results.stored(context.scene)
    assert rooms.census(settings.building, judged=True) == "9 of 9 pass" and result.best.feasible
    assert {"corridor", "office", "meeting_room", "toilet"} < {row.preset for row in settings.building.rooms}
    points = result.surfaces.vertices
    assert points.min(axis=0) == pytest.approx([0.06, 0, 0], abs=0.1)
    assert points.max(axis=0) == pytest.approx([16.94, 11.4, 2.8], abs=0.1)


def test_white_finishes_are_named_and_mended_with_one_press(context):
    settings = small_office()
    settings.goal.alternatives = 1
    for material in bpy.data.materials:
        material.node_tree.nodes["Principled BSDF"].inputs["Base Color"].default_value = 0.8, 0.8, 0.8, 1
    ops.optimize()
    design = results.shown(context.scene)[1]
    watts = design.watts
    assert [line.kind for line in design.lines if "whiter" in line.text] == ["too_bright"]
    ops.mend_finishes()
    design = results.shown(context.scene)[1]
    assert (settings.finishes, design.feasible, out_of_date()) == ("auto", True, "")
    assert design.watts > 1.2 * watts and "too_bright" not in [line.kind for line in design.lines]

    result = results.stored(context.scene)
    result.findings = [note("search", "Routine.")]
    result.left_out = [("/a/x.ies", "Emergency."), ("/a/y.ies", "Emergency.")]
    for share, kind in ((0.9, "text"), (0.7, "footnote")):
        result.lower_bound_watts = share * design.watts
        lines = list(summary.lines(result, result.best))
        assert [line.kind for line in lines if "one type and no dimming" in line.text] == [kind]
    assert [line[:3] for line in lines[-2:]] == [("remark", "Routine.", ""), ("left_out", "Emergency", "x.ies\ny.ies")]


@pytest.mark.parametrize("scale", [1, 0.001])
def test_the_plan_keeps_only_the_picked_storey_and_goes_back(context, scale):
    building = row_of_rooms()
    row_of_rooms((0, 9.5), level=3)
    context.scene.unit_settings.scale_length = scale
    for obj in context.scene.objects:
        obj.scale = (1 / scale,) * 3
    ops.find_rooms()
    window = context.window_manager.windows[0]
    with context.temp_override(window=window, screen=window.screen):
        space = plan.area_of(context).spaces.active
        view = space.region_3d

        def state():
            return view.view_perspective, *view.view_rotation, *view.view_location, view.lock_rotation, space.clip_end

        before = state()
        ops.plan(show="storey")
        for building.active, floor in ((0, 0), (3, 3)):
            low, high = (view.view_location.z + np.array([-0.5, 0.5]) * space.clip_end) * scale
            assert floor - 0.4 < low < floor and floor + 1 < high < floor + 2.7
        assert view.view_perspective == "ORTHO"
        ops.plan(show="back")
        assert state() == pytest.approx(before)
    assert not any(obj.hide_get() or obj.hide_viewport for obj in context.scene.objects)
