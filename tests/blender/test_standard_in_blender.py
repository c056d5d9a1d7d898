"""The standard and the tasks from the panel, the command line and an IFC file."""

import json

import bpy
import pytest
from building import box, paint, room
from ifc_samples import house
from panel_steps import ops, out_of_date, reopen, small_office

from luxinverse.blender.state import results
from luxinverse.blender.state.settings import brief_from_scene
from luxinverse.cli import main
from luxinverse.design.standards.presets import EN_12464


def furnished(context):
    room((5, 4, 2.8))
    box("Desk", (1, 1, 0.7), (2.6, 1.8, 0.74), paint("Wood", 0.3))
    box("Cube", (3, 2.5, 0.7), (4.4, 3.3, 0.74), paint("Oak", 0.3))
    settings = context.scene.luxinverse
    settings.quality, settings.visibility, settings.goal.alternatives = "draft", "cpu", 1
    ops.find_rooms()
    return settings


def listed(settings):
    return [(task.kind, task.judged) for task in settings.building.rooms[0].tasks]


def test_found_rooms_take_the_standard_and_marks_alone_stay_basic(context):
    assert furnished(context).standard == EN_12464.name
    bpy.ops.wm.read_homefile(use_empty=True)
    small_office()
    assert brief_from_scene(bpy.context, locked_only=True).standard == "basic"


def test_tasks_are_added_retyped_and_dismissed_and_that_outlasts_saving(context, tmp_path):
    settings = furnished(context)
    assert listed(settings) == [("desk", True), ("desk", True)]
    first, second = settings.building.rooms[0].tasks
    first.judged, second.task_kind = False, "bench"
    context.scene.cursor.location = (1, 3, 0)
    ops.add_task(kind="counter")
    expected = [("bench", True), ("counter", True), ("desk", False)]
    assert sorted(listed(settings)) == expected
    ops.optimize()
    result = results.stored(context.scene)
    assert result.best.feasible
    assert sorted(zone.asked.preset for zone in result.best.zones if zone.role == "task") == ["office", "workshop"]
    assert any("dismissed" in text for text in result.not_judged(result.best)[result.rooms[0].name])

    settings = reopen(tmp_path / "tasks.blend")
    assert out_of_date() == ""
    ops.find_rooms()
    assert sorted(listed(settings)) == expected
    next(task for task in settings.building.rooms[0].tasks if not task.judged).judged = True
    assert out_of_date()


def test_a_task_needs_a_room(context):
    furnished(context)
    context.scene.cursor.location = (9, 9, 0)
    with pytest.raises(RuntimeError, match="in no room"):
        ops.add_task(kind="desk")


def test_an_ifc_files_illuminance_and_furniture_are_used(context, tmp_path):
    sample = house()
    office = sample.file.by_type("IfcSpace")[0]
    lux = sample.file.createIfcPropertySingleValue("Illuminance", None, sample.file.createIfcIlluminanceMeasure(300.0))
    stated = sample.new("IfcPropertySet", Name="Pset_SpaceLightingRequirements", HasProperties=[lux])
    sample.new("IfcRelDefinesByProperties", RelatedObjects=[office], RelatingPropertyDefinition=stated)
    sample.storey("Ground again", 0)
    sample.add("IfcFurniture", "Item 7", ((1, 1, 0.7), (1.7, 1.5, 0.74)), PredefinedType="DESK")
    path, written = sample.save(tmp_path / "house.ifc"), {}
    for name, flags in ("whole", []), ("basic", ["--standard", "basic"]):
        assert main(["optimize", str(path), "--out", str(tmp_path / name), "--visibility", "cpu", *flags]) == 0
        written[name] = json.loads((tmp_path / name / "result.json").read_text())
    whole, basic = written.values()
    assert (whole["standard"], basic["standard"]) == (EN_12464.name, "basic")
    averages = [
        (zone["role"], check["required"], check["source"])
        for zone in whole["zones"]
        for check in zone["checks"]
        if check["limit"] == "average" and "Office" in zone["room"]
    ]
    assert averages == [("working plane", 300, "The model's space"), ("task", 300, "The model's space")]
    assert "under_the_standard" in {one["code"] for one in whole["findings"]}
    assert all(one["not_judged"] for one in basic["rooms"])
    assert max(check["required"] for zone in basic["zones"] for check in zone["checks"]) == 500


def test_an_unknown_standard_is_refused_with_the_known_ones(context, tmp_path, capsys):
    path = house().save(tmp_path / "house.ifc")
    assert main(["optimize", str(path), "--out", str(tmp_path / "out"), "--standard", "DIN 5035"]) == 2
    assert EN_12464.name in capsys.readouterr().err
