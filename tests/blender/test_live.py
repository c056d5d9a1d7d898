"""Live, with its loop stepped by hand as Blender's timer would."""

import time

import bpy
import numpy as np
import pytest
from panel_steps import luminaires, ops, out_of_date, small_office

from luxinverse.blender import live
from luxinverse.blender.state import results, rooms
from luxinverse.blender.view import live_limits
from luxinverse.blender.write import bodies, false_colour, generated


class Loop:
    def __init__(self):
        live.switch(bpy.context, True)
        self.steps = live.follow(bpy.context)
        self.until(lambda: live._quick.pid)
        self.rest()

    def until(self, done):
        bpy.context.view_layer.update()
        deadline = time.monotonic() + 120
        while not done():
            if next(self.steps):
                time.sleep(0.002)
            assert time.monotonic() < deadline and not live.state.trouble, live.state.trouble

    def rest(self):
        """Until no answer is awaited, and the pause after an edit is over."""
        self.until(lambda: self.steps.gi_yieldfrom is None)
        end = time.monotonic() + 2 * live.QUIET_SECONDS
        self.until(lambda: time.monotonic() > end and self.steps.gi_yieldfrom is None and not live.state.checks)

    def preview(self):
        earlier = live.state.checks
        self.until(lambda: live.state.checks and live.state.checks is not earlier)
        return {check.limit: check for check in live.state.checks}


def shown_lux():
    sheets = sorted(false_colour.sheets_of(bpy.context.scene), key=lambda obj: obj.name)
    return np.array([one.value for obj in sheets for one in obj.data.attributes["lux"].data])


@pytest.fixture
def office(context):
    settings = small_office()
    settings.goal.alternatives = 1
    ops.optimize()
    return settings


def test_a_burst_of_moves_is_followed_and_is_one_undo_step(office):
    loop, first = Loop(), shown_lux()
    assert office.shown == 0
    bpy.ops.ed.undo_push(message="Start")
    for _ in range(3):
        luminaires()[0].location.y += 0.3
        checks = loop.preview()
    previewed = shown_lux()
    (strip,) = live_limits.strips(bpy.context)
    assert any("✗" in words for words in strip) == any(not check.met for check in live.state.checks)
    assert np.abs(previewed - first).max() > 30 and office.shown == 0

    loop.rest()
    (zone,) = results.stored(bpy.context.scene).best.zones
    assert office.shown == results.CALCULATED and not out_of_date()
    assert (checks["average"].value, checks["uniformity"].value) == pytest.approx(
        (zone.average, zone.uniformity), 0.005
    )
    np.testing.assert_allclose(previewed, shown_lux(), rtol=0.03, atol=3)

    bpy.ops.ed.undo()
    loop.rest()
    assert bpy.context.scene.luxinverse.shown == 0 and not out_of_date()
    np.testing.assert_array_equal(shown_lux(), first)


def test_a_late_design_is_dropped_for_the_newer_limit(office):
    loop = Loop()
    office.zones[0].average = 750
    loop.until(lambda: loop.steps.gi_yieldfrom is not None)
    office.zones[0].average = 200
    checks = loop.preview()
    assert checks["average"].required == 200 and all(check.met for check in checks.values())
    loop.rest()
    best = results.stored(bpy.context.scene).best
    assert best.feasible and best.zones[0].average < 300 and not out_of_date()


def test_pendants_that_live_places_have_their_suspensions(office):
    loop = Loop()
    office.mounts[0].use_hang_at, office.mounts[0].hang_at = True, 2.2
    loop.preview()
    bpy.context.view_layer.update()
    heights = [body.dimensions.z for body in generated.objects(bpy.context.scene, bodies.ROLE)]
    assert office.shown == 0 and heights == pytest.approx([0.6] * len(luminaires()), abs=0.025)


def test_a_late_calculation_is_dropped(office):
    loop = Loop()
    luminaires()[0].location.y += 0.3
    loop.until(lambda: live._whole.pid)
    luminaires()[0].luxinverse.dimming = 0
    assert not loop.preview()["average"].met
    loop.rest()
    assert not results.stored(bpy.context.scene).best.feasible and not out_of_date()


def test_in_a_building_only_the_edited_room_changes(context):
    ops.load_example()
    settings = bpy.context.scene.luxinverse
    settings.quality, settings.goal.alternatives = "draft", 1
    ops.find_rooms()
    ops.optimize()
    loop, first, design = Loop(), shown_lux(), results.stored(bpy.context.scene).best

    def room_of(obj):
        return min(design.luminaires, key=lambda one: np.linalg.norm(np.subtract(one.position, obj.location))).room

    home = room_of(luminaires()[0])
    for obj in [one for one in luminaires() if room_of(one) == home]:
        obj.luxinverse.dimming = 0
    loop.preview()
    judged = rooms.verdicts(settings.building)
    assert [row.name for row in settings.building.rooms if not rooms.verdict(judged, row).met] == [home]
    assert 0.02 < (shown_lux() != first).mean() < 0.5

    live.switch(bpy.context, False)
    np.testing.assert_array_equal(shown_lux(), first)
    assert "Luminaires" in out_of_date()
