"""Local needs get local light, from products that suit the place."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from luxinverse import calculate
from luxinverse.photometry.catalogue import load_catalogue
from luxinverse.photometry.families import family_of
from tests.rooms import box, generic
from tests.standard.furnished import block, designed, not_judged, room, table


def of_layer(design, layer):
    return [one for one in design.luminaires if one.layer == layer]


def places(luminaires):
    return np.array([one.position for one in luminaires])


def codes(result):
    return {one.code for one in result.findings + result.best.findings}


def test_each_table_of_a_restaurant_has_a_warm_pendant_over_it():
    corners = [(x, y) for x in (1.0, 4.0) for y in (0.8, 3.4)]
    tables = {f"Dining table {i}": table(x, y, 1.2, 0.8) for i, (x, y) in enumerate(corners)}
    design = designed(room(6.2, 5, 3, **tables), "restaurant").best
    pendants = of_layer(design, "task")
    assert design.feasible and {one.product.cct for one in design.luminaires} == {2700}
    assert {one.product.sort for one in pendants} == {"pendant"}
    assert sorted(places(pendants)[:, :2].round(2).tolist()) == sorted([x + 0.6, round(y + 0.4, 2)] for x, y in corners)
    assert "panel" not in {one.product.kind for one in design.luminaires}


def test_a_ward_has_bedhead_units_and_nothing_over_its_beds():
    beds = {f"Bed {i}": block(0.05, y, 2.1, 1.0, 0.6) for i, y in enumerate((1.0, 3.6))}
    design = designed(room(5, 5.6, 2.8, **beds), "ward").best
    assert design.feasible
    assert [one.product.sort for one in of_layer(design, "task")] == ["bedhead"] * 2
    plans = shapely.union_all([shapely.box(0.05, y, 2.15, y + 1) for y in (1.0, 3.6)])
    assert shapely.distance(plans, shapely.points(places(of_layer(design, "general")))).min() > 0.5


def test_a_hood_against_a_wall_has_its_own_light_and_that_is_still_in_the_room_when_calculated():
    model = room(6, 4.5, 3, Range=block(2, 3.6, 2.4, 0.9, 0.9), Hood=block(1.9, 3.3, 2.6, 1.2, 0.95, z=2.05))
    result = designed(model, "kitchen")
    under = [one for one in result.best.luminaires if one.position[2] < 2.05]
    assert result.best.feasible and under and all("sealed" in one.product.features for one in result.best.luminaires)
    placed = tuple(replace(one, room="") for one in result.best.luminaires)
    again = calculate(model, replace(result.brief, luminaires=placed)).best
    assert again.feasible and {one.room for one in again.luminaires} == {result.rooms[0].name}


def test_each_cubicle_and_each_basin_has_its_light_and_a_gap_beside_lockers_has_none():
    partitions = {f"Partition {i}": block(x, 3.5, 0.03, 1.5, 1.85, z=0.15) for i, x in enumerate((1.0, 2.0, 3.0))}
    lockers = {f"Locker {i}": block(3.5, 0.9 + 0.4 * i, 0.5, 0.4, 1.8) for i in range(4)}
    model = room(4, 5, 2.6, Washbasin=block(1, 0, 0.55, 0.45, 0.15, z=0.7), **partitions, **lockers)
    design = designed(model, "toilet").best
    overhead = places([one for one in of_layer(design, "task") if one.product.kind == "downlight"])
    assert design.feasible and [one.product.sort for one in design.luminaires].count("mirror") == 1
    assert sorted(np.floor(overhead[:, 0])) == [0, 1, 2, 3] and overhead[:, 1].min() > 3.5


def test_a_desk_that_needs_three_times_its_room_has_its_own_light():
    design = designed(room(4, 5, 2.6, Desk=table(0, 3, 0.6, 1.4)), "hotel_room").best
    assert design.feasible and design.zones[0].average < 200
    assert places(of_layer(design, "task"))[:, 0].max() < 0.7


def test_a_board_has_one_straight_row():
    design = designed(room(7, 6, 3, Whiteboard=block(2, 5.96, 3, 0.03, 1.2, z=0.9)), "classroom").best
    row = of_layer(design, "wall")
    assert design.feasible and len({one.product.file for one in row}) == 1 and np.ptp(places(row)[:, 1]) < 1e-3


def test_a_car_park_is_calculated_empty_and_has_sealed_battens():
    cars = {f"Car {i}": block(0.4 + 2.3 * i, 0.2, 1.8, 4.5, 1.5) for i in range(4)}
    result = designed(room(10, 9, 2.6, **cars), "car_park")
    assert result.best.feasible and "parked vehicles" in not_judged(result)
    assert all(one.product.kind == "linear" and "sealed" in one.product.features for one in result.best.luminaires)
    assert (result.best.zones[0].points[:, 1] < 4).any()


def test_the_gaps_in_a_rack_are_no_rooms():
    loads = [box((1.5 + 1.3 * i, 3, z), (2.6 + 1.3 * i, 4.1, z + 1.2)) for i in (0, 1, 3, 4) for z in (0, 1.5, 3)]
    shelves = [box((1.4, 3, z), (7.9, 4.1, z + 0.1)) for z in (1.4, 2.9)]
    model = room(9.5, 7, 5.5, Rack=("wood", [face for one in loads + shelves for face in one]))
    result = calculate(model, designed(room(3, 3), "goods_storage").brief)
    assert len(result.rooms) == 1 and [task.kind for task in result.rooms[0].tasks] == ["shelf"] * 2


def test_a_catalogue_with_nothing_that_suits_is_told_what_it_lacks():
    result = designed(room(4, 3), "kitchen", catalogue=generic("louvre"))
    assert any(one.code == "product_missing" and "sealed" in one.text for one in result.findings)
    beds = room(4, 4, 2.8, Bed=block(0.05, 1, 2.1, 1.0, 0.6))
    assert "layer_missing" in codes(designed(beds, "ward", catalogue=generic("panel_600", tinted=True)))


def test_a_room_that_gets_far_more_than_it_needs_is_told_which_requirement_forces_that():
    result = designed(room(3, 3), "store_room", catalogue=generic("panel_600_opal_4000"))
    assert result.best.zones[0].average > 150
    assert any(one.code == "overlit" and "requirement" in one.text for one in result.best.findings)


@pytest.mark.parametrize("sort", ["bedhead", "mirror", "strip", "pendant", "sconce", "bulkhead", "downlight"])
def test_the_generic_range_has_each_sort_in_warm_and_neutral_with_a_believable_body(sort):
    own = [one for one in load_catalogue([]).products if one.sort == sort]
    assert {3000, 4000} <= {one.cct for one in own} and len(set(map(family_of, own))) < len(own)
    assert all(60 < one.lumens / one.watts < 150 and min(one.body_size_m[:2]) > 0.02 for one in own)


def test_downlights_keep_off_a_tall_cupboard_and_stay_in_rows():
    design = designed(room(4.4, 3.6, 2.5, Cupboard=block(0.02, 0.3, 0.75, 1.1, 2.0)), "living_room").best
    x, y, _ = places(of_layer(design, "general")).T
    assert design.feasible and len(set(x.round(3))) * len(set(y.round(3))) == len(x)
    assert ((x > 0.77 + 0.3) | (y > 1.4 + 0.3)).all()


def test_a_bar_has_no_wall_light_on_its_shelves_and_its_spots_clear_its_pendants():
    things = {"Wine rack": block(0.6, 4.15, 3.8, 0.35, 2.2), "Bar counter": block(0.6, 2.8, 3.8, 0.6, 1.1)}
    design = designed(room(5, 4.5, 3.2, **things), "bar").best
    sorts = "sconce", "spot", "pendant"
    by_sort = {sort: places([one for one in design.luminaires if one.product.sort == sort]) for sort in sorts}
    assert design.feasible and not np.isclose(by_sort["sconce"][:, 1], 4.1, atol=0.1).any()
    assert by_sort["spot"][:, 1].min() - by_sort["pendant"][:, 1].max() > 0.4


def test_a_mannequin_in_a_shop_window_has_two_spots_and_a_bare_window_has_a_row():
    _, _, front, *walls = box((0, 0, 0), (4, 4, 3.2))
    shell = {"Walls": ("wall", walls), "Front": ("glass", [front])}
    models = room(4, 4, 3.2, Mannequin=block(1.3, 0.6, 0.4, 0.3, 1.8), **shell), room(4, 4, 3.2, **shell)
    spots, row = (
        [one for one in designed(own, "retail").best.luminaires if one.product.sort == "spot"] for own in models
    )
    assert len(spots) == 2 and places(spots)[:, :2].mean(axis=0) == pytest.approx([1.5, 0.3], abs=0.02)
    assert all(one.aim[1] > 0.1 and one.aim[0] * (1.5 - one.position[0]) > 0 for one in spots)
    assert len(row) == 4 and len({one.product.file for one in row}) == 1
    assert places(row)[:, :2].mean(axis=0) == pytest.approx([2.0, 0.3], abs=0.06)  # panes are found in steps of 0.1 m


def test_of_two_layers_that_want_one_place_the_later_gives_way(tmp_path, monkeypatch):
    monkeypatch.setattr("luxinverse.search.layers.needs._is_served", lambda *_: False)  # which sees the plainest case
    twice = '[layer.again]\nplace = "over"\ntasks = ["table"]\nproducts = ["pendant"]\nhung = true\nheight = 1.6\n'
    (path := tmp_path / "ours.toml").write_text(twice + '[scheme.living_room]\nalways = ["tables", "again"]\n')
    model = room(4, 3.6, 2.6, **{"Dining table": table(1.5, 1.3, 1, 1)})
    design = designed(model, "living_room", schemes=str(path)).best
    assert design.feasible and sum(one.product.sort == "pendant" for one in design.luminaires) == 1


def test_a_till_before_the_end_of_long_shelves_gets_no_second_row_of_washers():
    things = {"Till counter": block(2.9, 3.6, 0.75, 1, 0.95), "Wall shelving": block(4.63, 0.5, 0.35, 4.2, 2.1)}
    design = designed(room(5, 5.6, 3.1, **things), "retail").best
    washers = places([one for one in design.luminaires if one.layer == "wall"])
    assert design.feasible and np.ptp(washers[:, 0]) < 0.02
