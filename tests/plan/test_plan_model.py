"""The raised model, as the rest of the add-on sees it."""

import numpy as np
import pytest
from shapely import box

from luxinverse.design.brief import brief_for_rooms
from luxinverse.engine.building.survey import list_rooms, prepared
from luxinverse.geometry.rays import cast
from luxinverse.plan.reader import read_plan_model
from tests.plan.drafting import ROOMS, Sheet


def furnished(**style):
    sheet = Sheet(**style).building()
    sheet.document.blocks.new("Desk 160x80").add_lwpolyline([(0, 0), (1600, 0), (1600, 800), (0, 800)], close=True)
    sheet.space.add_blockref("Desk 160x80", sheet.at((2.5, 4.5)), dxfattribs=sheet.on("furniture", rotation=sheet.turn))
    return sheet


def test_rooms_have_their_types_their_doors_and_their_tasks(tmp_path):
    sheet = furnished(turn=20, shift=(431_000, 5_412_000))
    rooms = {room.name: room for room in list_rooms(read_plan_model(sheet.save(tmp_path)), brief_for_rooms())}
    presets = {"Office": "office", "Meeting": "meeting_room", "Store": "store_room", "Corridor": "corridor"}
    assert {name: room.preset for name, room in rooms.items()} == presets
    for name, room in rooms.items():
        assert (room.area_m2, room.height_m) == pytest.approx((ROOMS[name].area, 2.7), rel=0.002)
    assert sorted(door.to or "" for door in rooms["Corridor"].doors) == ["", "Meeting", "Office", "Store"]
    (door,) = rooms["Office"].doors
    assert door.position[:2] == pytest.approx(sheet.metres((1.45, 1.92)), abs=0.1, rel=0)  # doors are found in steps
    assert [task.kind for task in rooms["Office"].tasks] == ["desk"]


def test_light_leaves_only_through_the_windows(tmp_path):
    sheet = Sheet(turn=20).building()
    sheet.outline(box(0, 6.3, 11, 9), "walls")
    sheet.text("Terrace", (5, 8))
    geometry = prepared(read_plan_model(sheet.save(tmp_path)), brief_for_rooms())[1]
    ways = np.random.default_rng(0).normal(size=(20_000, 3))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    for name, room in ROOMS.items():
        eye = geometry.to_room(np.append(sheet.metres(room.centroid.coords[0]), 1.5)[None])
        met, distance = cast(geometry.tree, np.repeat(eye, len(ways), axis=0), ways)
        assert (met >= 0).all()
        glass = geometry.transmittance[met] > 0
        assert glass.any() == (name in ("Office", "Meeting"))
        beyond = eye + ways[glass] * (distance[glass, None] + 0.01)
        level = np.abs(ways[glass, 2]) < 0.1
        assert not glass.any() or (cast(geometry.tree, beyond, ways[glass])[0][level] < 0).mean() > 0.7  # the sky


def test_in_blender_a_far_plan_keeps_its_millimetres_and_its_unit(tmp_path):
    bpy = pytest.importorskip("bpy")
    from luxinverse import open_model, read_model

    path = furnished(shift=(431_000.123, 5_412_000.456)).save(tmp_path)
    notes = open_model(path)
    model, expected = read_model(bpy.context), read_plan_model(path)
    assert notes == expected.warnings
    assert model.drawn == expected.drawn
    assert set(model.objects) == set(expected.objects)
    for name, own in expected.objects.items():
        ours, theirs = (one.vertices[one.triangles[at]] for one, at in ((model, model.objects[name]), (expected, own)))
        assert np.abs(ours.mean(axis=(0, 1)) - theirs.mean(axis=(0, 1))).max() < 1e-4
    figures = [{one.name: np.round(one.figures, 3).tolist() for one in each.materials} for each in (model, expected)]
    assert figures[1].items() <= figures[0].items()
