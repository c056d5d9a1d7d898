"""A ceiling is designed as one, and so is a building."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from shapely import box as rect

from luxinverse import list_rooms, optimize
from luxinverse.building.ceilings import ceiling_named
from luxinverse.building.room import Ceiling
from luxinverse.design.brief import RoomRule
from luxinverse.design.rooms.names import guess_presets
from luxinverse.photometry.families import family_of
from tests.building.plans import door, nameless, storey
from tests.rooms import generic, l_shape, model_of, prism, shoebox
from tests.standard.furnished import block, brief_for, designed


def under(ceiling, objects):
    return model_of({ceiling if name == "Ceiling" else name: own for name, own in objects.items()})


def lines(luminaires, axis):
    return np.unique(np.round([one.position[axis] for one in luminaires], 3))


@pytest.mark.parametrize(
    ("name", "ceiling"),
    [
        ("IfcCovering/Compound Ceiling:ACT 600 x 600mm Grid", Ceiling("tiles", 0.6)),
        ("Ceiling 2' x 4' lay-in", Ceiling("tiles", 0.6096)),
        ("Rasterdecke 62,5x62,5", Ceiling("tiles", 0.625)),
        ("Gypsum board ceiling", Ceiling("plaster")),
        ("Concrete_slab", Ceiling("slab")),
        ("IfcSlab/Floor tiles 300 x 300", Ceiling("slab")),
        ("Cube.001", Ceiling("plaster")),
    ],
)
def test_a_ceiling_is_told_by_its_name(name, ceiling):
    assert ceiling_named(name) == ceiling


def test_the_legs_of_a_tiled_ceiling_share_one_grid_of_whole_tiles():
    design = designed(under("Ceiling ACT 600x600", l_shape())).best
    assert design.feasible and {one.product.mounting for one in design.luminaires} == {"recessed"}
    assert len({family_of(one.product) for one in design.luminaires}) == 1
    for axis in 0, 1:
        tiles = np.diff(lines(design.luminaires, axis)) / 0.6
        assert np.allclose(tiles, tiles.round(), atol=0.01) and np.ptp(tiles.round()) <= 1


def test_a_shallow_wing_is_lit_by_the_rooms_own_rows_and_not_by_a_carpet_of_weak_panels():
    outline = [(0, 0), (9.2, 0), (9.2, 4.2), (5, 4.2), (5, 6.6), (0, 6.6), (0, 4.2)]
    design = designed(under("Ceiling ACT 600x600", prism(outline, 2.85, [(0, 1, 2, 6), (6, 3, 4, 5)]))).best
    assert design.feasible and len(design.luminaires) <= 14 and "opal" not in design.luminaires[0].product.name


def test_nothing_is_let_into_concrete_unless_the_user_says_that_it_is_none():
    model = under("Concrete slab", shoebox(4, 3))
    assert "recessed" not in {one.product.mounting for one in designed(model).best.luminaires}
    result = designed(model, rule={"mount": {"ceiling_type": "tiles"}})
    assert result.rooms[0].ceiling == Ceiling("tiles", 0.6)
    assert {one.product.mounting for one in result.best.luminaires} == {"recessed"}


def row_of_rooms(widths):
    starts = np.cumsum([0, *(width + 0.2 for width in widths)])
    rooms = [rect(x, 0, x + width, 4.5) for x, width in zip(starts, widths, strict=False)]
    doors = [door(x + 1, 4.6) for x in starts[:-1]] + [door(-0.1, 5.6, along="y")]
    return storey([*rooms, rect(0, 4.7, starts[-1] - 0.2, 6.5)], doors=doors)


def test_offices_share_a_family_and_like_ones_a_layout():
    with ThreadPoolExecutor(1) as executor:
        result = optimize(nameless(row_of_rooms([3.0, 3.15, 3.3, 5.5])), brief_for(None), executor=executor)
    offices = [one.name for one in result.rooms if one.preset == "office"]
    own = [[one for one in result.best.luminaires if one.room == name] for name in offices]
    assert result.best.feasible and len({family_of(one.product) for room in own for one in room}) == 1
    assert len({(len(lines(room, 0)), *lines(room, 1)) for room in own[:3]}) == 1


def test_doors_are_found_and_many_make_a_corridor_whatever_its_name():
    model = nameless(row_of_rooms([3, 3, 3, 3]))
    corridor, *offices = sorted(list_rooms(model), key=lambda one: -len(one.doors))
    assert [one.to for one in corridor.doors].count(None) == 1 and corridor.preset == "corridor"
    assert all([one.to for one in office.doors] == [corridor.name] for office in offices)
    assert offices[0].doors[0].position == pytest.approx((1, 4.5, 0), abs=0.06)  # the edge is sampled every 0.1 m


def test_a_room_with_a_bed_is_a_bedroom():
    (found,) = list_rooms(model_of(shoebox(4, 4) | {"Bed": block(0, 1, 2, 1.6, 0.5)}))
    assert (found.preset, found.guessed_from) == ("bedroom", "furniture")


def test_abbreviated_names_are_no_offices():
    guesses = guess_presets(["CMD RR", "TELE/COMM RM", "OFFICE"])
    assert [one.preset for one in guesses] == ["toilet", "plant_room", "office"]


def test_a_room_s_own_product_is_its_general_layer():
    (file,) = generic("panel_1200_low-glare_3500")
    brief = replace(brief_for(), rooms=(RoomRule(preset="office", product=file),))
    model = model_of(shoebox(4, 3))
    assert {one.product.file for one in optimize(model, brief).best.luminaires} == {file}


@pytest.mark.slow
def test_every_office_of_a_real_building_has_low_glare_panels_even_the_most_awkward(shared, tmp_path):
    command = [sys.executable, "-m", "luxinverse", "optimize", shared / "buildings" / "office.ifc", "--out", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    result = json.loads((tmp_path / "result.json").read_text())
    offices = {room["name"] for room in result["rooms"] if "OPEN OFFICE" in room["name"]}
    general = [one["file"] for one in result["luminaires"] if one["room"] in offices and one["layer"] == "general"]
    assert len(general) > 300 and all("low-glare" in file for file in general)
