"""Luminaires are set out around the furniture, and the layers keep out of each other's way."""

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from luxinverse.building.furniture_words import OTHER, furnishing_by_name, kind_by_name
from luxinverse.building.polygons import NOTHING
from luxinverse.search.layers.set_out import TileGrid
from luxinverse.search.layers.tartan import Tartan
from tests.rooms import box, model_of, shoebox
from tests.schemes.test_following import places
from tests.standard.furnished import block, designed, room, table


def tartan(width, depth, top, **keys):
    floor, none = shapely.box(0, 0, width, depth), np.zeros((0, 2))
    free = floor.buffer(-0.45) - top.buffer(0.5, join_style="mitre")
    shapes = {"free": free, "floor": floor - top, "lit": top, "missed": NOTHING, "by_walls": NOTHING, "things": [top]}
    rest = {"others": none, "wanted": none, "body": np.full(2, 0.16), "closest_m": 0.9, "widest_m": 2.4}
    return Tartan(walls=np.array([[0, 0], [width, depth]]), **shapes, **(rest | keys))


def calmest(*arguments, **keys):
    return tartan(*arguments, **keys).compositions()[0].nodes


def test_downlights_frame_a_table_symmetrically():
    nodes = calmest(4.8, 3.8, shapely.box(1.5, 1.4, 3.3, 2.4))
    for mirrored in nodes * [-1, 1] + [4.8, 0], nodes * [1, -1] + [0, 3.8]:
        assert np.linalg.norm(mirrored[:, None] - nodes, axis=2).min(axis=1).max() < 0.03  # lines lie on steps of 25 mm


def test_composed_downlights_are_in_the_middle_of_tiles():
    tiles = TileGrid(0.6, 0.0, (0.1, 0.2))
    nodes = calmest(6, 5, shapely.box(1.2, 1.4, 3.0, 2.3), tiles=tiles, module_m=0.6)
    assert len(nodes) > 3 and nodes == pytest.approx(tiles.snapped(nodes, np.ones(2)), abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_every_free_crossing_has_a_luminaire_and_none_is_crowded(seed):
    width, depth, x, y = np.random.default_rng(seed).uniform([4, 4, 0.5, 0.5], [9, 7, 2, 2])
    grids = tartan(width, depth, shapely.box(x, y, x + 1.8, y + 1))
    for nodes, *_ in grids.compositions():
        crossings = np.array([(u, v) for u in set(nodes[:, 0]) for v in set(nodes[:, 1])])
        assert shapely.intersects_xy(grids.free, *crossings.T).sum() == len(nodes)
        assert len(nodes) < 2 or pdist(nodes).min() > 0.95


def test_a_place_that_was_found_dark_draws_a_line_to_it():
    grids = tartan(7, 5, shapely.box(1.2, 1.4, 3.0, 2.3))
    first = grids.compositions()[0]
    free = np.array([(x, y) for x in np.arange(4, 6.5, 0.1) for y in np.arange(0.6, 4.5, 0.1)])
    dark = free[np.linalg.norm(free[:, None] - first.nodes, axis=2).min(axis=1).argmax()]
    nearer = grids.composed(grids.also_lighting(dark).near(first.grid))[0]
    before, after = (np.linalg.norm(one.nodes - dark, axis=1).min() for one in (first, nearer))
    assert after < before - 0.3


def test_a_bedroom_has_one_downlight_on_few_lines_and_a_lamp_on_its_desk():
    things = {"Bed": block(0.02, 2.15, 0.9, 2.03, 0.5), "Desk": table(2, 3.58, 1.2, 0.6)}
    design = designed(room(3.4, 4.2, 2.5, Wardrobe=block(0.05, 0.02, 1.6, 0.6, 2.1), **things), "bedroom").best
    assert design.feasible and places(design, "desk_lamp").round(1).tolist() == [[2.6, 4.0, 1.2]]
    assert len({one.product.file for one in design.luminaires if one.product.sort == "downlight"}) == 1
    for along in places(design, "downlight")[:, :2].T:
        assert (np.diff(np.unique(along.round(2))) > 0.35).all()


def test_a_wardrobe_hard_by_a_bed_gets_no_row_over_that():
    things = {"Bed": block(1, 1.55, 1, 2.03, 0.55), "Wardrobe": block(0.02, 1.9, 0.6, 1.6, 2.1)}
    design = designed(room(3.6, 3.6, 2.5, **things), "bedroom").best
    x, y, _ = places(design, "downlight").T
    assert design.feasible and not ((x < 2) & (y > 1.55)).any()


def test_like_sofas_have_like_wall_lights():
    sofas = {"Sofa 1": block(1.4, 0.02, 2.2, 0.9, 0.8), "Sofa 2": block(1.4, 3.58, 2.2, 0.9, 0.8)}
    assert (places(designed(room(5, 4.5, 2.6, **sofas), "living_room").best, "sconce")[:, 1] > 2).tolist().count(
        True
    ) == 2


def test_a_shop_is_not_flooded_and_its_layers_keep_apart():
    _, _, front, *walls = box((0, 0, 0), (5, 7, 3.1))
    things = {"Shelving 1": block(0.02, 1.5, 0.4, 5, 2.1), "Shelving 2": block(0.45, 6.58, 4, 0.4, 2.1)}
    design = designed(room(5, 7, 3.1, Walls=("wall", walls), Front=("glass", [front]), **things), "retail").best
    xy = places(design)[:, :2]
    assert design.feasible and design.zones[0].average < 1.5 * 300 and len(places(design, "wall_washer")) > 4
    assert np.sort(np.linalg.norm(xy[:, None] - xy, axis=2))[:, 1].min() > 0.45


def test_a_classrooms_rows_run_towards_the_board_and_end_before_its_lights():
    shell = {"Concrete slab" if name == "Ceiling" else name: own for name, own in shoebox(7.6, 7.4, 3.3).items()}
    design = designed(model_of(shell | {"Whiteboard": block(2.3, 7.36, 3, 0.03, 1.2, z=0.8)}), "classroom").best
    assert design.feasible and all(abs(one.c0[1]) > 0.99 for one in design.luminaires if one.layer == "general")
    assert places(design, layer="general")[:, 1].max() + 0.6 < places(design, layer="wall")[:, 1].min()


def test_the_lights_of_cubicles_line_up_with_the_room():
    partitions = {f"Partition {x}": block(x, 1.7, 0.03, 1.5, 1.85, z=0.15) for x in (3.4, 4.4)}
    design = designed(room(5.4, 3.2, 2.5, **partitions), "toilet").best
    assert design.feasible and len(set(places(design)[:, 1].round(2))) == 2


@pytest.mark.parametrize(("name", "kind"), [("Table saw", "machine"), ("Cot", "lounger"), ("Weight bench", "lounger")])
def test_what_only_looks_or_sounds_like_a_table_is_no_task(name, kind):
    assert (kind_by_name(name), furnishing_by_name(name)) == (OTHER, kind)


@pytest.mark.parametrize("x", [2.1, 2.4])
def test_the_washers_behind_a_reception_desk_are_centred_on_it_wherever_the_tiles_lie(x):
    shell = {"Ceiling tiles 600" if name == "Ceiling" else name: own for name, own in shoebox(7.2, 5, 2.8).items()}
    design = designed(model_of(shell | {"Reception desk": block(x, 2.9, 3.2, 0.7, 1.05)}), "reception").best
    assert design.feasible and places(design, "wall_washer")[:, 0].mean() == pytest.approx(x + 1.6, abs=0.16)


def test_lines_are_centred_in_the_bays_between_beams():
    nodes = calmest(9, 5, shapely.box(0, 0, 0.5, 0.5), beams=(np.array([4.0]), np.zeros(0)))
    x = np.unique(nodes[:, 0].round(2))
    assert (x[x < 4].mean(), x[x > 4].mean()) == pytest.approx((2, 6.5), abs=0.03)


def test_lines_flank_a_single_bed_alike():
    bed = shapely.box(1.6, 2.9, 3.6, 5)
    x = np.unique(calmest(7, 5, bed, bed=bed)[:, 0].round(2))
    assert 2.6 - x[x < 1.6].max() == pytest.approx(x[x > 3.6].min() - 2.6, abs=0.06)


def test_no_grid_of_panels_seems_to_lack_a_line():
    for nodes, _, grid in tartan(9, 6, shapely.box(2, 2.4, 6, 3.6), body=np.full(2, 0.6)).compositions():
        assert len(nodes) and all(max(gaps) <= 1.55 * min(gaps) for lines in grid if len(gaps := np.diff(lines)))
