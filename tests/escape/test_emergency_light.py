"""The emergency scene against closed forms, a dense grid of its own, and Radiance."""

import json
import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from shapely import box as rect

from luxinverse import calculate, optimize, read_brief, write_result
from luxinverse.design.brief import Correction, Goal
from luxinverse.design.packing import pack, unpack
from luxinverse.errors import InputError
from luxinverse.photometry.catalogue import read_product
from luxinverse.search.cover import Covering
from tests.building.plans import door, solid
from tests.escape.floors import brief_for, corridor, escape_lit, wing, with_doors
from tests.radiance import RadianceScene
from tests.rooms import generic

MAINTAINED = 0.8


def by_inverse_squares(luminaires, points):
    """On a floor that nothing shades."""
    lux = np.zeros(len(points))
    for one in luminaires:
        steps = points - one.position
        far, across = np.linalg.norm(steps, axis=1), np.cross(one.c0, one.aim)
        c, gamma = np.arctan2(steps @ across, steps @ one.c0), np.arccos(np.clip(steps @ one.aim / far, -1, 1))
        lux += one.dimming * one.product.intensity(np.degrees(c), np.degrees(gamma)) * -steps[:, 2] / far**3
    return MAINTAINED * lux


def grid(x0, y0, x1, y1):
    """0.1 m or finer, with the edges and corners."""
    x, y = (np.linspace(low, high, math.ceil((high - low) / 0.1) + 1) for low, high in ((x0, x1), (y0, y1)))
    return np.array([(u, v, 0.0) for u in x for v in y])


def missed(scene):
    return {check.limit for check in scene.all_checks if not check.met}


@pytest.mark.parametrize("length", [30, 47, 64])
def test_a_straight_corridor_gets_the_count_of_the_lens_s_spacing_table(length):
    (file,) = generic("escape_route_150")
    scene = escape_lit(corridor(length), catalogue=(file, *generic("emergency_bulkhead_150"))).emergency
    inside = [one for one in scene.luminaires if one.position[0] > 0]
    lens = replace(inside[0], product=read_product(file), position=(0, 0, 2.78), c0=(1, 0, 0))

    def least(*others, until):
        row = [replace(lens, position=(x, 0, 2.78)) for x in (0, *others)]
        return by_inverse_squares(row, grid(0, 0, until, 0.5)).min()

    to_a_wall = max(far for far in np.arange(1, 15, 0.05) if least(until=far) >= 1)
    between = max(far for far in np.arange(1, 30, 0.05) if least(far, until=far) >= 1)
    from_the_exit = 2.0  # it is a point of emphasis
    assert scene.feasible and len(inside) == 1 + math.ceil((length - from_the_exit - to_a_wall) / between)
    assert scene.bound <= len(scene.luminaires)


@pytest.mark.parametrize("seed", range(4))
def test_a_pass_holds_on_a_dense_grid_with_edges_and_corners(seed):
    random = np.random.default_rng(seed)
    length, width, depth, height = random.uniform([12, 1.2, 6, 2.5], [25, 3.2, 12, 4.5]).round(2)
    rooms = [rect(0, 0, length, width), rect(0, width + 0.2, length, width + 0.2 + depth)]
    model = with_doors(rooms, [door(-0.1, width / 2, along="y"), door(length - 2, width + 0.1)], height)
    scene, margin = escape_lit(model).emergency, min(width / 4, 0.5)
    assert scene.feasible
    for room, inset, lux in (rooms[0], (0.02, margin), 1.0), (rooms[1], (0.5, 0.5), 0.5):
        own = [one for one in scene.luminaires if room.contains(shapely.Point(one.position))]
        light = by_inverse_squares(own, grid(*np.add(room.bounds, [*inset, -inset[0], -inset[1]])))
        assert len(own) >= 2 and light.min() >= lux and light.max() <= 40 * light.min()


def test_radiance_with_no_bounces_agrees_among_columns_and_shut_doors(tmp_path):
    columns = [face for x in (4, 9) for face in solid(rect(x, 6, x + 0.5, 6.5), 0, 3)]
    rooms = [rect(0, 0, 14, 2) | rect(12, -8, 14, 2), rect(0, 2.2, 14, 11)]
    model = with_doors(rooms, [door(13, -8.1), door(2, 2.1)], 3.0, wall=columns)
    scene = calculate(model, replace(brief_for(), point_sources=True)).best.emergency
    reference = RadianceScene(tmp_path, model, scene.luminaires)
    assert scene.feasible and len(scene.zones) == 3
    for zone in scene.zones:
        theirs = MAINTAINED * reference.lux(zone.points, zone.normals, "-ab 0 -dt 0 -dj 0 -ds 0")
        assert zone.lux.mean() == pytest.approx(theirs.mean(), rel=0.01)
        # A point on the very edge of a shadow may fall to either side.
        assert np.isclose(zone.lux, theirs, rtol=0.01).mean() > 0.98


@pytest.mark.parametrize("seed", range(5))
def test_the_covering_and_its_bound_against_every_choice(seed):
    random = np.random.default_rng(seed)
    places, points = random.uniform(0, 10, (14, 3)) * [1, 1, 0], random.uniform(0, 10, (30, 3)) * [1, 1, 0]
    given = (9 / (1 + ((points[:, None] - places) ** 2).sum(axis=2))).astype(np.float32)
    given = given[given.sum(axis=1) > 1.5]
    choices = (own for size in range(1, 15) for own in combinations(range(14), size))
    best = next(len(own) for own in choices if given[:, own].sum(axis=1).min() >= 1)
    covering = Covering(given, places, 1e-3, np.ones(14))
    chosen = covering.fewest([], covering.bound())
    assert covering.bound() <= best == len(chosen) and given[:, chosen].sum(axis=1).min() >= 1 - 1e-5


def test_the_standards_ask_for_different_light():
    zones = {name: escape_lit(corridor(), standard=name).emergency for name in ("EN 1838:2013", "NFPA 101")}
    line, beside, _ = zones["EN 1838:2013"].zones
    assert all(one.feasible for one in zones.values())
    assert np.abs(line.points[:, 1] - 1).max() < 0.01 and line.minimum >= 1 and beside.checks[0].required == 0.5
    assert zones["NFPA 101"].zones[0].average >= 10.8 * 0.99  # of the listed points, which are a sample


def test_luminaires_that_are_given_are_judged_and_each_fault_is_seen():
    model = corridor()
    placed = escape_lit(model).emergency.luminaires
    first, *others = sorted((one for one in placed if one.position[0] > 0), key=lambda one: one.position)
    outside = [one for one in placed if one.position[0] < 0]

    def judged(*changed):
        return missed(escape_lit(model, [*changed, *others, *outside], keep=True).emergency)

    (x, y, _), glaring = first.position, replace(first.product, candela=30 * first.product.candela)
    assert not judged(first)
    assert {"minimum", "emphasis", "luminaires"} <= judged()
    assert "intensity" in judged(replace(first, product=glaring))
    assert {"mounting_height", "buildable"} <= judged(replace(first, position=(x, y, 1.8)))


def test_dedicated_luminaires_keep_off_the_general_ones_and_the_tile_bars(tmp_path):
    brief = replace(brief_for(), goal=Goal(alternatives=1), catalogue=generic("panel_600_opal"))
    brief = replace(brief, rooms=tuple(replace(rule, mount={"module": 0.6}) for rule in brief.rooms))
    result = optimize(corridor(18), brief)
    design, panels = result.best, np.array([one.position for one in result.best.luminaires])[:, :2]
    assert design.feasible and design.watts == sum(one.watts for one in design.luminaires)
    for one in (one for one in design.emergency.dedicated if one.position[0] > 0):
        tiles = (one.position[:2] - panels) / 0.6
        assert np.abs(tiles).max(axis=1).min() > 0.55 and np.abs(tiles - tiles.round()).max() < 0.4
    write_result(unpack(pack(result)), tmp_path / "result.json")
    written = json.loads((tmp_path / "result.json").read_text())["emergency"]
    assert written["feasible"] and {one["layer"] for one in written["luminaires"]} == {"emergency"}
    assert all(written[key] for key in ("signs", "exits", "routes", "zones"))


def test_emergency_versions_of_the_general_luminaires_give_their_stated_flux():
    files = generic("downlight_wide_1100")
    brief = replace(brief_for(luminaires="general"), goal=Goal(alternatives=1), catalogue=files)
    design = optimize(corridor(18), replace(brief, corrections=(Correction(file=files[0], emergency_lumens=330),))).best
    combined = [one for one in design.luminaires if one.emergency]
    assert design.feasible and len(combined) >= 2
    assert [one.emergency for one in combined] == pytest.approx([0.3] * len(combined), rel=0.01)
    again = calculate(corridor(18), replace(brief, luminaires=tuple(design.installed))).best.emergency
    assert again.feasible and len(again.luminaires) == len(design.emergency.luminaires)


def test_a_maker_s_wall_units_light_a_corridor(shared):
    scene = escape_lit(corridor(20), catalogue=(str(shared / "photometry" / "emergency"),)).emergency
    assert scene.feasible and not any(one.product.maker == "Generic" for one in scene.luminaires)


def test_a_catalogue_with_no_emergency_product_is_told_what_to_do():
    with pytest.raises(InputError, match="has no emergency luminaire"):
        escape_lit(wing(), catalogue=generic("panel_600_opal"))


def read(tmp_path, text):
    (tmp_path / "model.obj").touch()
    (tmp_path / "brief.toml").write_text(f'scene = "model.obj"\n[emergency]\n{text}\n')
    return read_brief(tmp_path / "brief.toml").emergency


def test_an_empty_table_asks_for_it_and_a_standard_may_be_spelt_loosely(tmp_path):
    assert read(tmp_path, "").standard == "EN 1838:2024"
    assert read(tmp_path, 'standard = "nfpa101"\nexits = [[0, 4.2, 0]]').standard == "NFPA 101"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('standard = "EN 12464"', "Choose"),
        ("exits = [0, 4, 0]", "three numbers each"),
        ("exits = [[0, nan, 0]]", "finite"),
        ("routes = [[0, 0, 0], [1, 0, 0]]", "list of lines"),
        ("routes = [[[0, 0, 0]]]", "two points"),
        ("share = 10", "write 0.1"),
        ('catalogue = ["nowhere"]', "does not exist"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        read(tmp_path, text)
