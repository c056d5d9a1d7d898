"""Light follows the beams over it and the furniture under it."""

import numpy as np
import pytest

from luxinverse.building.furniture_words import furnishing_by_name, kind_by_name
from luxinverse.search.layers.lines import lines_in_bays
from tests.rooms import model_of, shoebox
from tests.standard.furnished import block, designed, judged, room, table


def places(design, sort=None, layer=None):
    own = (one for one in design.luminaires if sort in (None, one.product.sort) and layer in (None, one.layer))
    return np.reshape([one.position for one in own], (-1, 3))


def test_a_bed_in_a_corner_has_both_its_lights_inside_the_room():
    design = designed(room(4, 3.6, 2.5, Bed=block(0.02, 1.55, 1.6, 2.03, 0.55)), "bedroom").best
    x, y, _ = places(design, "bedside").T
    assert design.feasible and sorted(x) == pytest.approx([0.42, 1.22], abs=0.02) and (y < 3.6).all()


@pytest.mark.parametrize("height", [3.0, 3.7], ids=["on the slab", "hung under the beams"])
def test_rows_are_centred_in_each_bay(height):
    shell = {"Concrete slab" if name == "Ceiling" else name: own for name, own in shoebox(8.4, 4, height).items()}
    beams = {f"Beam {x}": block(x - 0.15, 0, 0.3, 4, 0.4, z=height - 0.4) for x in (2.8, 5.6)}
    design = designed(model_of(shell | beams)).best
    bays = [np.sort(one) for one in np.split(np.sort(places(design)[:, 0]), 3)]
    assert design.feasible
    for number, own in enumerate(bays):
        assert own - 2.8 * number == pytest.approx(bays[0], abs=0.05)
        assert own.mean() == pytest.approx(1.4 + 2.8 * number, abs=0.05)


def test_a_wider_bay_has_more_rows():
    assert [1.5, 4.5, 7.5] in [one.at.tolist() for one in lines_in_bays(np.array([0.0, 3, 9]), 1.0)]


def test_a_row_of_linears_closes_up_to_clear_a_beam():
    *_, densest = (one for one in lines_in_bays(np.array([0.0, 2.2, 7]), 1.3, from_beams_m=1.0) if not one.oddness)
    assert densest.at == pytest.approx([1.1, 3.2, 4.7, 6.2])


def test_a_living_room_is_lit_around_its_sofa_and_its_television():
    things = {
        "Sofa": block(1.2, 3.08, 2.2, 0.9, 0.45),
        "Coffee table": table(1.7, 1.9, 1.2, 0.6, 0.4),
        "TV": block(1.7, 0.01, 1.2, 0.06, 0.7, z=1.0),
    }
    design = designed(room(4.6, 4, 2.6, **things), "living_room").best
    x, y, _ = places(design, layer="general").T
    assert design.feasible and not len(places(design, "pendant"))  # it would hang before the picture
    assert not ((abs(x - 2.3) < 0.6) & (y < 0.95)).any() and not ((abs(x - 2.3) < 1.1) & (y > 3.08)).any()
    behind = places(design, "sconce")
    assert len(behind) == 2 and behind[:, 0].mean() == pytest.approx(2.3, abs=0.02) and (behind[:, 1] > 3.8).all()


def test_a_wardrobe_has_downlights_before_its_doors():
    design = designed(room(4, 3.6, 2.5, Wardrobe=block(0.02, 0.6, 0.6, 2.4, 2.0)), "bedroom").best
    x, y, _ = places(design).T
    assert design.feasible and ((x > 0.9) & (x < 1.5) & (y > 0.6) & (y < 3)).sum() >= 2


def test_a_machine_has_a_batten_over_it():
    design = designed(room(5, 4, 3.2, Lathe=block(1.5, 3.2, 1.8, 0.75, 1.3)), "workshop").best
    assert design.feasible and places(design, layer="task")[:, :2].round(1).tolist() == [[2.4, 3.6]]


def test_a_long_table_has_a_pendant_for_about_each_metre():
    design = designed(room(5, 3.4, 3, Table=table(0.9, 1.2, 3.2, 1.0)), "restaurant").best
    assert design.feasible and len(places(design, "pendant")) == 3


def test_a_sports_hall_has_no_row_on_its_axis():
    design = designed(room(15, 10, 5.5), "sports_hall").best
    assert design.feasible and np.abs(places(design)[:, 1] - 5).min() > 1


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("IfcFurniture/Sofa 3-seat", "seat"),
        ("TV", "screen"),
        ("TV unit", ""),
        ("Shower screen", ""),
        ("Kleiderschrank", "wardrobe"),
        ("Weight bench", "lounger"),
        ("Kreissäge", "machine"),
        ("Car 2", "vehicle"),
        ("Examination couch", "couch"),
        ("Screen", "screen"),
        ("Desk screen", ""),
        ("Pool table", "billiard_table"),
        ("Picture rail", ""),
        ("Lift car", ""),
        ("IfcWall/Closet wall", ""),
    ],
)
def test_furnishings_are_told_by_their_names(name, kind):
    assert furnishing_by_name(name) == kind


def test_the_shelves_behind_a_bar_are_no_counter():
    assert kind_by_name("Back bar shelves") == "shelf"


def test_a_long_bench_has_battens_all_along_it():
    design = designed(room(6, 4.5, 3, Workbench=block(0.8, 3.72, 4.2, 0.76, 0.9)), "workshop").best
    assert design.feasible and len(places(design, layer="task")) == 3


def test_a_couch_has_an_examination_light_that_the_room_does_not_need_to_pass():
    model = room(4.5, 3.7, 2.7, **{"Examination couch": block(3.7, 1.6, 0.7, 1.95, 0.75)})
    design = designed(model, "examination_room").best
    assert design.feasible and places(design, "examination")[:, :2].round(1).tolist() == [[4.0, 2.6]]
    others = [one for one in design.luminaires if one.product.sort != "examination"]
    assert judged(model, others, "examination_room").best.feasible


def test_a_picture_has_a_light_over_it():
    design = designed(room(8, 1.8, 2.5, Picture=block(3, 1.76, 0.9, 0.03, 0.7, z=1.2)), "hotel_corridor").best
    ((x, y, z),) = places(design, "picture")
    assert design.feasible and x == pytest.approx(3.45, abs=0.01) and y > 1.6 and 1.9 < z < 2.2


def test_an_armchair_has_a_lamp_that_stands_on_the_floor_but_not_before_the_wardrobe():
    things = {"Armchair": block(1.2, 2.75, 0.8, 0.8, 0.8), "Wardrobe": block(0.02, 2.0, 0.6, 1.58, 2.1)}
    design = designed(room(4, 3.6, 2.5, **things), "bedroom").best
    (number,) = [i for i, one in enumerate(design.luminaires) if one.product.sort == "floor_lamp"]
    x, _, z = design.luminaires[number].position
    assert design.feasible and 2.0 < x < 2.4 and design.suspensions_m[number] == pytest.approx(-z, abs=0.01)


def test_a_bed_is_lit_at_the_end_that_has_its_table():
    things = {"Bed": block(1.45, 2.05, 2.03, 0.93, 0.5), "Bedside table": block(0.95, 2.56, 0.42, 0.42, 0.5)}
    design = designed(room(3.5, 3, 2.5, **things), "bedroom").best
    ((x, y, _),) = places(design, "bedside")
    assert design.feasible and x < 2.2 and y > 2.8


def test_the_wall_behind_a_reception_desk_is_washed():
    design = designed(room(6.6, 5.6, 3, **{"Reception desk": block(2, 3.5, 2.6, 0.8, 1.1)}), "reception").best
    x, y, _ = places(design, "wall_washer").T
    assert design.feasible and x.mean() == pytest.approx(3.3, abs=0.02) and (y > 4.5).all()


def test_a_crack_between_two_units_does_not_fail_a_kitchen():
    units = {"Sink unit": block(0.5, 0.02, 1.45, 0.65, 0.9), "Prep counter": block(2.0, 0.02, 1.5, 0.65, 0.9)}
    design = designed(room(4, 3.6, 2.7, **units), "kitchen").best
    x, y, _ = design.zones[0].points.T
    assert design.feasible and not ((abs(x - 1.975) < 0.025) & (y < 0.67)).any()


def test_the_gangway_between_tables_has_its_row_of_downlights():
    tables = {f"Table {x} {y}": table(x, y, 0.7, 0.7) for x in (1, 3, 5) for y in (0.6, 3.9)}
    design = designed(room(6.7, 5.2, 3, **tables), "bar").best
    assert design.feasible and (np.abs(places(design, "downlight")[:, 1] - 2.6) < 0.3).sum() >= 3


def test_pendants_close_up_or_spread_out_to_clear_a_beam():
    things = {"Dining table": table(1.3, 1.3, 2, 0.95), "Beam": ("wall", block(2.62, 0, 0.2, 3.6, 0.2, z=2.4)[1])}
    x = places(designed(room(4.6, 3.6, 2.6, **things), "living_room").best, "pendant")[:, 0]
    assert len(x) > 1 and x.mean() == pytest.approx(2.3, abs=0.01) and not ((x > 2.54) & (x < 2.9)).any()


def test_a_shower_has_a_sealed_downlight_over_it():
    design = designed(room(3.3, 2.6, 2.5, Shower=block(2.38, 1.68, 0.9, 0.9, 0.06)), "bathroom").best
    distances = np.sort(np.linalg.norm(places(design, "downlight")[:, :2] - (2.83, 2.13), axis=1))
    assert design.feasible and distances[0] < 0.05 and distances[1] > 0.75


def test_washers_stand_in_the_way_before_their_shelves_and_not_over_a_display_table():
    things = {"Shelving": block(0.02, 1, 0.35, 3, 2.1), "Display table": table(1.45, 1.5, 0.9, 2)}
    x = places(designed(room(5, 5, 3.2, **things), "retail").best, layer="wall")[:, 0]
    assert len(x) > 1 and x.max() < 1.2


def test_a_single_bed_has_its_reading_light_over_its_table():
    things = {"Bed": block(1.5, 1.28, 0.9, 2.0, 0.5), "Bedside table": block(2.45, 2.86, 0.42, 0.42, 0.5)}
    design = designed(room(4, 3.3, 2.5, **things), "bedroom").best
    ((x, _, _),) = places(design, "bedside")
    assert design.feasible and 2.45 < x < 2.87


def test_a_bath_has_one_light_over_its_middle():
    design = designed(room(3, 2.6, 2.4, Bath=block(0.02, 0.8, 0.75, 1.7, 0.55)), "bathroom").best
    over = [one for one in places(design, "downlight") if one[0] < 0.77 and 0.8 < one[1] < 2.5]
    assert design.feasible and len(over) == 1 and over[0][:2] == pytest.approx([0.395, 1.65], abs=0.02)


def test_a_pendant_hangs_from_the_middle_of_a_beam_or_clear_of_it():
    beam = "wall", block(2.0, 0, 0.2, 3.6, 0.25, z=2.65)[1]
    design = designed(
        room(4.4, 3.6, 2.9, Beam=beam, **{"Dining table": table(1.75, 1.3, 0.9, 0.9)}), "living_room"
    ).best
    ((x, _, _),) = places(design, "pendant")
    assert design.feasible and (abs(x - 2.1) < 0.05 or abs(x - 2.1) > 0.23)
