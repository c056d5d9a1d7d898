"""Editing by hand: arrays, drawing, placing, replacing, locking and copying."""

import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest
from building import BOTTOM, SIDES, TOP, box, paint, product
from mathutils import Matrix
from panel_steps import luminaires, ops, out_of_date, reopen
from test_live import Loop

from luxinverse.blender.edit import arrays, contents
from luxinverse.blender.state import results
from luxinverse.blender.state.settings import brief_from_scene
from luxinverse.blender.ui import browser, product_operators
from luxinverse.blender.write import bodies, generated, lights
from luxinverse.files import assets_folder

pytestmark = pytest.mark.usefixtures("context")

PANEL, DOWNLIGHT, PENDANT = (product(name).file for name in ("panel_600_opal_2000", "downlight_wide_800", "pendant_30"))


def rooms_in_a_row(ends=(0, 6), depth=4.0, ceiling="Ceiling", turn=0.0, **furniture):
    """2.7 m high, with partitions of no thickness to speak of."""
    for name, faces, grey in zip((ceiling, "Walls", "Floor"), ([TOP], SIDES, [BOTTOM]), (0.7, 0.5, 0.2), strict=True):
        box(name, (0, 0, 0), (ends[-1], depth, 2.7), paint(name, grey), faces)
    for x in ends[1:-1]:
        box("Partition", (x - 0.05, 0, 0), (x + 0.05, depth, 2.7), paint("Partition"))
    for name, (low, high) in furniture.items():
        box(name.replace("_", " "), low, high, paint(name))
    for obj in bpy.context.scene.objects:
        obj.matrix_world = Matrix.Rotation(np.radians(turn), 4, "Z")
    settings = bpy.context.scene.luxinverse
    settings.quality, settings.visibility, settings.goal.alternatives = "draft", "cpu", 1
    ops.find_rooms()
    return settings


def placed():
    return lights.read_luminaires(bpy.context)


def places(low=-np.inf, high=np.inf, turn=0.0):
    back = np.array(Matrix.Rotation(np.radians(turn), 3, "Z"))
    found = (np.round(np.array(one.position) @ back, 3).tolist() for one in placed())
    return sorted(tuple(one) for one in found if low < one[0] < high)


def lattice(xs, ys, z=2.68):
    return [(x, y, z) for x in xs for y in ys]


def select(objects):
    for obj in bpy.context.scene.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0] if objects else None


def heights_of_the_bodies():
    bpy.context.view_layer.update()
    return [round(obj.dimensions.z, 2) for obj in generated.objects(bpy.context.scene, bodies.ROLE)]


@pytest.mark.parametrize("turn", [0, 30])
def test_an_array_follows_its_fields_along_the_walls(turn):
    fields, corner = rooms_in_a_row(turn=turn).edit, np.array(Matrix.Rotation(np.radians(turn), 2)) @ (6, 4)
    ops.add_grid(start=(0, 0), end=corner, counts=(3, 2), file=PANEL)
    assert places(turn=turn) == lattice((1, 3, 5), (1, 3))
    assert (fields.counts[:], fields.pitch[:], fields.turn) == ((3, 2), pytest.approx((2, 2), abs=1e-3), 0)
    fields.counts[0] = 4
    assert places(turn=turn) == lattice((0.75, 2.25, 3.75, 5.25), (1, 3))
    fields.pitch, fields.offset = (1, 1.5), (0.5, -0.25)
    assert places(turn=turn) == lattice((2, 3, 4, 5), (1, 2.5))
    ops.set_array(turn=90, offset=(0, 0))
    assert places(turn=turn) == lattice((2.25, 3.75), (0.5, 1.5, 2.5, 3.5))
    assert len(heights_of_the_bodies()) == 8


def test_places_outside_the_room_come_back_and_a_deleted_one_does_not(tmp_path):
    rooms_in_a_row()
    ops.add_grid(start=(0, 0), end=(6, 4), counts=(3, 2), file=PANEL)
    bpy.data.objects.remove(min(luminaires(), key=lambda obj: obj.location[:]))
    ops.set_array(offset=(1.5, 0))
    assert places() == lattice((2.5, 4.5), (1, 3))[1:]
    fields = reopen(tmp_path / "edited.blend").edit
    assert fields.counts[:] == (3, 2)
    bpy.ops.ed.undo_push()
    ops.centre_array()
    bpy.ops.ed.undo_push()
    assert places() == lattice((1, 3, 5), (1, 3))[1:]
    with pytest.raises(RuntimeError, match="No place of that array"):
        ops.set_array(offset=(40, 0))
    bpy.ops.ed.undo()
    assert places() == lattice((2.5, 4.5), (1, 3))[1:] and bpy.context.scene.luxinverse.edit.offset[0] == 1.5


def test_luminaires_keep_to_the_tiles_of_a_hidden_ceiling():
    fields = rooms_in_a_row(ceiling="Ceiling tiles 600 x 600mm").edit
    bpy.data.objects["Ceiling tiles 600 x 600mm"].hide_set(True)
    ops.add_grid(start=(0, 0), end=(6, 4), counts=(3, 2), file=PANEL)
    assert places() == lattice((1.2, 3, 4.8), (1.1, 2.9))
    fields.pitch_tiles[0], fields.offset_tiles[1] = 2, 1
    assert places() == lattice((1.8, 3, 4.2), (1.7, 3.5))
    bpy.context.scene.cursor.location = (0.05, 0.65, 0)
    ops.place(file=PANEL)
    assert places(high=1) == [(0.6, 0.5, 2.68)]  # the tile at the wall is cut
    ops.move_luminaires(offset=(0.1, 0.7))
    assert places(high=1) == [(0.6, 1.1, 2.68)]
    bpy.context.object.location = (0.7, 1.3, 0)  # as a script may
    ops.move_luminaires()
    assert places(high=1) == [(0.6, 1.1, 2.68)]


def test_a_new_luminaire_goes_on_the_ceiling_past_a_cupboard_and_a_wall_light_on_the_wall():
    rooms_in_a_row(Cupboard=((2, 3.4, 0), (3, 4, 2.1)), Bulkhead=((5, 0, 2.4), (6, 4, 2.7)))
    for file, at in (DOWNLIGHT, (2.5, 3.2, 0)), (PENDANT, (4, 2, 0)), (product("sconce").file, (0.4, 2, 0)):
        bpy.context.scene.cursor.location = at
        ops.place(file=file)
    wall, flush, hung = places()
    assert (flush, hung, wall[1:]) == ((2.5, 3.2, 2.68), (4, 2, 2.2), (2, 1.8)) and 0 < wall[0] < 0.15
    assert max(heights_of_the_bodies()) == 0.5
    select([obj for obj in luminaires() if obj.location.z > 2.6])
    ops.move_luminaires(offset=(0, 0.5))
    assert places(2, 3) == [(2.5, 3.7, 2.68)]
    ops.move_luminaires(offset=(3, -2))
    assert places(low=5) == [(5.5, 1.7, 2.38)]


def test_a_floor_lamp_stands_on_its_stem_and_keeps_its_height_when_it_is_moved():
    rooms_in_a_row()
    bpy.context.scene.cursor.location = (1, 1, 0)
    ops.place(file=product("floor_lamp").file)
    select(luminaires())
    ops.move_luminaires(offset=(2, 0.5))
    assert places() == [(3, 1.5, 1.45)]
    ops.calculate()
    (body,) = generated.objects(bpy.context.scene, bodies.ROLE)
    bpy.context.view_layer.update()
    assert min((body.matrix_world @ corner.co).z for corner in body.data.vertices) == pytest.approx(0, abs=0.01)


def test_a_luminaire_just_under_the_floor_above_is_in_the_room_below():
    for level in 0, 2.7:
        for faces in [TOP], SIDES, [BOTTOM]:
            box("Storey", (0, 0, level), (4, 3, level + 2.7), paint("Storey"), faces)
    ops.find_rooms()
    ops.add_one(at=(2, 1.5), file=PANEL)
    lower, upper = (contents.layers(bpy.context.scene, row) for row in bpy.context.scene.luxinverse.building.rooms)
    assert places() == [(2, 1.5, 2.68)] and lower and not upper


def test_a_row_has_one_at_each_end_and_a_grid_leaves_a_gap_for_it():
    rooms_in_a_row()
    ops.add_row(start=(1, 1), end=(5, 1), count=3, file=PENDANT)
    assert places() == lattice((1, 3, 5), (1,), 2.2)
    ops.set_array(counts=(2, 1), pitch=(2, 1), offset=(-1, -1))
    assert places() == lattice((1, 3), (1,), 2.2)
    ops.add_grid(start=(0, 0), end=(6, 4), counts=(3, 2), file=PANEL)
    assert [one[:2] for one in places() if one[2] > 2.6] == [(1, 3), (3, 3), (5, 1), (5, 3)]
    with pytest.raises(RuntimeError, match="in no room"):
        ops.add_row(start=(20, 1), end=(24, 1))


def test_another_product_of_the_same_watts_and_lumens_makes_the_result_out_of_date(tmp_path):
    rooms_in_a_row((0, 3), 2.5)
    ops.add_one(at=(1.5, 1.25), file=PANEL)
    ops.calculate()
    (other := tmp_path / "other.ies").write_text(Path(PANEL).read_text().replace("Generic", "Another"))
    ops.replace_product(file=str(other))
    assert placed()[0].product.name.startswith("Another") and "Luminaires" in out_of_date()
    ops.replace_product(file=PENDANT)
    assert places() == [(1.5, 1.25, 2.2)] and heights_of_the_bodies() == [0.5]


def test_a_design_is_copied_to_a_mirrored_room_and_not_to_a_locked_or_a_larger_one():
    desks = {"Desk_1": ((0.1, 0.1, 0.7), (1.7, 0.9, 0.74)), "Desk_2": ((4.3, 0.1, 0.7), (5.9, 0.9, 0.74))}
    building = rooms_in_a_row((0, 3, 6, 9, 14), **desks).building
    for row in building.rooms:
        row.room_type = "office"
    ops.add_row(start=(1, 0.6), end=(1, 2.6), count=2, file=PANEL)
    building.rooms[2].locked = True
    ops.copy_design()
    assert places(3) == lattice((4.975,), (0.6, 2.6))  # the middle room has half a partition more
    ops.copy_design()
    assert len(places()) == 4


def test_a_locked_room_and_the_alternatives_outlast_a_search(tmp_path):
    for name in "downlight_wide_800", "downlight_wide_2700", "panel_600_opal_2000":
        shutil.copy(product(name).file, tmp_path)
    settings = rooms_in_a_row((0, 3, 5.5), 2.5)
    first, second = settings.building.rooms
    ops.add_catalogue(directory=str(tmp_path))
    first.room_type = second.room_type = "store_room"
    settings.goal.alternatives = 3
    ops.optimize()
    before = places(high=3)
    select([obj for obj in luminaires() if obj.location.x < 3])
    ops.move_luminaires(offset=(0.1, 0))
    moved, settings.building.active = places(high=3), 1
    ops.choose_product(file=str(tmp_path / Path(DOWNLIGHT).name))
    ops.optimize_rooms()
    assert [one.name for _, one in results.choices(bpy.context.scene)][:2] == ["As edited", "Least cost"]
    assert places(high=3) == moved and not out_of_date()
    redone = places(3)
    ops.show_design(number=1)
    assert (places(high=3), places(3), out_of_date()) == (before, redone, "")

    ops.show_design(number=0)
    settings.building.rooms[0].locked = True
    assert not out_of_date()
    ops.show_design(number=1)
    assert places(high=3) == moved and "Luminaires" in out_of_date()
    settings = reopen(tmp_path / "locked.blend")
    ops.optimize()
    assert [row.locked for row in settings.building.rooms] == [True, False] and not out_of_date()
    assert places(high=3) == moved and results.stored(bpy.context.scene).best.verdict("Room 1.01") is not None
    assert {one.product.name for one in placed() if one.position[0] > 3} == {product("downlight_wide_800").name}
    settings.building.active = 1
    select([])
    assert len(arrays.current(bpy.context).members) == len(places(3))


def test_live_judges_a_locked_room_but_does_not_design_it_again():
    settings = rooms_in_a_row((0, 3), 2.5)
    (row,) = settings.building.rooms
    row.room_type = "store_room"
    ops.add_one(at=(1.5, 1.25), file=PANEL)
    ops.lock(locked=False)
    row.locked = True
    ops.optimize()
    loop = Loop()
    settings.building.rooms[0].room_type = "office"
    assert not loop.preview()["average"].met and places() == [(1.5, 1.25, 2.68)]


def test_lengths_are_in_the_scenes_units():
    bpy.context.scene.unit_settings.scale_length = 0.001
    for faces in [TOP], SIDES, [BOTTOM]:
        box("Room", (0, 0, 0), (6000, 4000, 2700), paint("Room"), faces)
    ops.find_rooms()
    ops.add_grid(start=(0, 0), end=(6000, 4000), counts=(2, 1), file=PANEL)
    ops.move_luminaires(offset=(0, 500))
    fields = bpy.context.scene.luxinverse.edit
    fields.pitch[0] = 2000
    assert places() == lattice((2, 4), (2.5,)) and fields.offset[:] == pytest.approx((0, 500))


def test_a_conflict_is_said_before_any_search_and_a_choice_moves_with_its_catalogue():
    settings = rooms_in_a_row()
    (row,) = settings.building.rooms
    ops.own_settings()
    settings.rooms[-1].kinds = {"downlight"}
    assert not contents.conflicts(row)
    ops.choose_product(file=DOWNLIGHT)
    ops.fix_product(file=PANEL)
    assert len(contents.conflicts(row)) == 1
    settings.rooms[-1].product = DOWNLIGHT.replace(str(assets_folder()), "C:\\Old\\assets").replace("/", "\\")
    assert brief_from_scene(bpy.context, locked_only=True).rooms[-1].product == DOWNLIGHT


def test_the_list_of_products_does_not_cut_out_what_tells_two_apart(context):
    browser.loaded(context)
    labels = [label for _, label, _ in product_operators._product_items(None, context)]
    assert {"panel 600 opal 2000 lm, 15 W", "panel 600 low-glare 3000K CRI90 2000 lm"} <= set(labels)
