"""Files that earlier versions saved. make_saved_file.py writes the next."""

from pathlib import Path

import bpy
import pytest
from panel_steps import luminaires, ops, out_of_date

from luxinverse.blender.state import results, rooms
from luxinverse.blender.state.properties import FORMAT
from luxinverse.blender.state.settings import brief_from_scene
from luxinverse.blender.write import false_colour
from luxinverse.design.brief import Daylight, Goal, Mount, Zone


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_saved_file_opens_with_its_settings_lights_and_result(context, tmp_path, version):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).with_name("saved") / f"format_{version}.blend"))
    assert context.scene.luxinverse.format == version
    brief = brief_from_scene(context, locked_only=True)
    assert brief.mounts == (Mount(object="Ceiling", wall_distance=0.4),)
    limits = {"average": 300, "uniformity": 0.6, "ugr": 22, "ugr_method": "both" if version < 3 else "auto"}
    assert brief.zones == (Zone(object="Floor", name="Réception", preset="reception", **limits),)
    assert brief.goal == Goal(max_luminaires=8, alternatives=2)
    assert (brief.maintenance_factor, brief.quality, len(brief.luminaires)) == (0.75, "draft", 1)
    assert brief.finishes == ("model" if version == 1 else "auto")
    assert [(rule.rename, rule.preset, rule.mount) for rule in brief.rooms] == [
        (None, None, {"mounting": "recessed"}),
        ("Foyer", "waiting_room", {}),
    ] * (version > 1)
    assert brief.standard == ("basic" if version < 3 else "EN 12464-1:2021")
    assert [(rule.at, rule.kind) for rule in brief.tasks] == [((2, 1.5, 0.8), "table")] * (version > 2)
    assert brief.daylight == (Daylight(hours=(8, 17)) if version > 1 else None)
    assert bool(results.stored(context.scene).daylight) == (version > 1)
    building = context.scene.luxinverse.building
    assert [rooms.verdict(rooms.verdicts(building), row).met for row in building.rooms] == [True] * (version > 1)

    saved = results.stored(context.scene).best
    assert saved.feasible
    assert len(luminaires()) == len(saved.luminaires)
    assert false_colour.is_visible(context)
    assert out_of_date() == ""
    for owner, key, value in (
        (context.scene.luxinverse, "finishes", "standard"),
        (context.scene.luxinverse.mounts[0], "use_cri", True),
        (context.scene.luxinverse.zones[0], "use_power_density", True),
    ):
        before = getattr(owner, key)
        setattr(owner, key, value)
        assert out_of_date() == "The settings changed."
        setattr(owner, key, before)
    assert ops.export_report(filepath=str(tmp_path / "report.html")) == {"FINISHED"}
    ops.calculate()
    again = results.stored(context.scene).best
    assert again.zones[0].average == pytest.approx(saved.zones[0].average, rel=0.02)
