"""What a fixture is taken to be, and where."""

from pathlib import Path

import numpy as np
import pytest
from lit_rooms import TROFFER, fixture, lit, surveyed_fixtures
from rooms import box, generic, moved, shoebox

from luxinverse.design.brief import FixtureRule
from luxinverse.design.existing.reading import asked_of, lamp_named, watts_named, why_left_out
from luxinverse.geometry.fixtures import StatedType

PLAIN = StatedType(name="L", watts=30.0)
DOWN = (0, 0, -1)


@pytest.mark.parametrize(
    ("title", "watts", "lamp"),
    [
        ("Wanne 2x58W VVG", 116, "fluorescent"),
        ("Opal IP44 2xE27/60W, 300x140mm", 120, "incandescent"),
        ("320x320x160 2xTC-D 26W", 52, "compact_fluorescent"),
        ("Downlight G4 12V/20W", 20, "halogen"),
        ("2x4 32W F32T8", 32, "fluorescent"),
        ("LED T8 tube 14,5 W", 14.5, "led"),
        ("Panel 600W x 1200L, sealed", None, None),
        ("High bay 250 watt metal halide", 250, "discharge"),
        ("Светильник люминесцентный 4х18 Вт", 72, "fluorescent"),
    ],
)
def test_a_name_gives_the_watts_and_the_lamp(title, watts, lamp):
    assert (watts_named(StatedType(name=title)), lamp_named(StatedType(name=title))) == (watts, lamp)


@pytest.mark.parametrize(
    ("stated", "size_m", "why"),
    [
        (StatedType(name="Single Pole", description="M_Lighting Switches"), 0.1, "a switch or a sensor"),
        (StatedType(name="Three Way", category="Switches"), 0.0, "a switch or a sensor"),
        (StatedType(name="Dimmer 600W"), 0.1, "a switch or a sensor"),
        (StatedType(name="Präsenzmelder"), 0.1, "a switch or a sensor"),
        (StatedType(name="Downlight, CCT switch"), 0.1, ""),
        (StatedType(name="Oyster with sensor"), 0.25, ""),
        (StatedType(name="Sensor batten"), 1.2, ""),
        (StatedType(name="Exit sign"), 0.3, "emergency lighting"),
        (StatedType(name="EM1", category="SECURITYLIGHTING"), 0.3, "emergency lighting"),
        (StatedType(name="Panel with emergency pack"), 0.6, ""),
    ],
)
def test_switches_and_signs_are_no_luminaires_unless_the_user_says_so(stated, size_m, why):
    assert why_left_out(stated, FixtureRule(), size_m) == why
    assert why_left_out(stated, FixtureRule(skip=False), size_m) == ""


def test_rules_match_the_name_or_the_description_and_later_ones_win():
    rules = FixtureRule(watts=10, keep=True), FixtureRule(type="troffer*", watts=20), FixtureRule(type="L2", watts=30)
    assert (asked_of(TROFFER, rules).watts, asked_of(TROFFER, rules).keep) == (20, True)
    assert asked_of(StatedType(name="A [1]"), [FixtureRule(type="a [1]", watts=5)]).watts == 5


# A body, and the mounting, the light's position and the aim that an electrician would read from it.
PLACES = {
    "flush": (fixture((1, 1, 2.85), (0.6, 0.6, 0.1), PLAIN), "recessed", (1, 1, 2.78), DOWN),
    "up in the slab": (fixture((2, 1, 2.95), (0.1, 0.1, 0.06), PLAIN), "recessed", (2, 1, 2.78), DOWN),
    "batten": (fixture((3, 2, 2.75), (1.5, 0.1, 0.1), PLAIN, turn=30), "surface", (3, 2, 2.75), DOWN),
    "with its end in a wall": (fixture((0.7, 2, 2.75), (1.5, 0.1, 0.1), PLAIN), "surface", (0.75, 2, 2.75), DOWN),
    "on its rod": (fixture((4, 1, 2.4), (0.4, 0.4, 0.8), PLAIN), "pendant", (4, 1, 2.0), DOWN),
    "with no wires": (fixture((0.75, 3, 2.2), (1.5, 0.1, 0.1), PLAIN), "pendant", (0.75, 3, 2.15), DOWN),
    "on a wall": (fixture((5.95, 2, 2), (0.1, 0.3, 0.3), PLAIN), "wall", (5.95, 2, 2), (-1, 0, 0)),
    "half in a wall": (fixture((2, 4, 2), (0.3, 0.1, 0.2), PLAIN), "wall", (2, 3.95, 2), (0, -1, 0)),
    "off its wall": (
        fixture((2, 0.25, 2), (0.3, 0.1, 0.2), StatedType(name="Sconce")),
        "wall",
        (2, 0.05, 2),
        (0, 1, 0),
    ),
    "on the facade": (fixture((3, -0.25, 2), (0.3, 0.1, 0.2), PLAIN), "wall", (3, -0.25, 2), (0, -1, 0)),
    "with no body": (fixture((5, 3, 2.8), (0, 0, 0), PLAIN), "recessed", (5, 3, 2.78), DOWN),
    "on the floor": (fixture((5, 1, 0.9), (0.3, 0.3, 1.8), PLAIN), "pole", (5, 1, 1.78), DOWN),
}


def solid_room():
    walls = [((-0.2, -0.2), (6.2, 0)), ((-0.2, 4), (6.2, 4.2)), ((-0.2, 0), (0, 4)), ((6, 0), (6.2, 4))]
    return {
        "Floor": ("floor", box((-0.2, -0.2, -0.2), (6.2, 4.2, 0))),
        "Slab": ("ceiling", box((-0.2, -0.2, 2.8), (6.2, 4.2, 3.05))),
        **{f"Wall {i}": ("wall", box((*low, 0), (*high, 2.8))) for i, (low, high) in enumerate(walls)},
    }


@pytest.mark.parametrize(("turn", "shift"), [(0, (0, 0, 0)), (37, (450_000, 5_300_000, 120))])
@pytest.mark.parametrize("case", PLACES)
def test_position_and_facing_follow_from_the_body_and_the_building(case, turn, shift):
    one, mounting, position, aim = PLACES[case]
    (seat,) = surveyed_fixtures(lit([one], solid_room(), turn, shift)).seats
    move = moved({}, turn, shift)[1]
    assert (seat.place.mounting, bool(seat.place.room)) == (mounting, case != "on the facade")
    assert seat.old.position == pytest.approx(move(position), abs=0.002)
    assert seat.old.aim == pytest.approx(move(aim) - shift, abs=1e-4)


@pytest.mark.parametrize("z", [2.8, 2.81, 2.83, 2.85, 2.9])
def test_a_fixture_over_a_ceiling_with_no_thickness_comes_under_it(z):
    (seat,) = surveyed_fixtures(lit([fixture((1, 1, z), (0, 0, 0))])).seats
    assert (seat.place.mounting, seat.old.position) == ("recessed", (1, 1, 2.78))


def test_a_fixture_that_is_there_twice_shines_once():
    found = surveyed_fixtures(lit([PLACES["flush"][0]] * 2))
    assert [seat.old.watts for seat in found.seats] == [30, 0]
    assert any("lie on another" in one.text and not one.routine for one in found.findings)


def test_a_file_lies_along_the_body_whichever_way_it_was_measured(tmp_path):
    (along_c0,) = generic("linear_opal_2500")
    across = tmp_path / "across.ies"
    across.write_text(Path(along_c0).read_text().replace(" 0.06 1.2 0", " 1.2 0.06 0"))
    model, length = lit([PLACES["batten"][0]]), np.array([np.cos(np.radians(30)), 0.5, 0])
    for file, turn, cosine in (along_c0, None, 1), (str(across), None, 0), (along_c0, 90, 0):
        (seat,) = surveyed_fixtures(model, FixtureRule(file=file, turn=turn)).seats
        assert abs(length @ seat.old.c0) == pytest.approx(cosine, abs=0.005)  # its angle is found to a quarter degree


def test_a_square_body_turns_with_its_placement_and_a_tilted_one_is_aimed_by_it():
    cos, sin = np.cos(0.4), np.sin(0.4)
    turned = fixture((2, 2, 2.85), (0.6, 0.6, 0.1), axes=[[0, -1, 0], [1, 0, 0], [0, 0, 1]])
    tilted = fixture((4, 2, 2.5), (0.1, 0.1, 0.15), axes=[[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    square, spot = sorted(
        (seat.old for seat in surveyed_fixtures(lit([turned, tilted])).seats), key=lambda one: one.position
    )
    assert square.c0 == pytest.approx((0, -1, 0)) and spot.aim == pytest.approx((0, sin, -cos), abs=1e-5)


def test_a_wall_light_that_throws_one_way_hangs_plumb_and_throws_into_the_room():
    model = lit([PLACES["on a wall"][0]])
    (seat,) = surveyed_fixtures(model, FixtureRule(file=generic("mirror_light_650")[0])).seats
    assert seat.old.aim == DOWN and np.cross(seat.old.c0, seat.old.aim) == pytest.approx((-1, 0, 0))  # its C90
    (seat,) = surveyed_fixtures(model, FixtureRule(facing="up")).seats
    assert seat.old.aim == (0, 0, 1)


@pytest.mark.parametrize(
    ("stated", "rule", "watts", "lumens", "words"),
    [
        (TROFFER, FixtureRule(), 84, 84 * 52, "fluorescent panel with a diffuser; the watts from its properties"),
        (
            StatedType(name="Raster 4x18W"),
            FixtureRule(),
            72,
            72 * 52,
            "louvre; the watts from its name; 52 lm/W; the lamp",
        ),
        (StatedType(name="150W", watts=60.0), FixtureRule(lamp="led"), 60, 6000, "though its name says 150 W"),
        (StatedType(name="LED", watts=30.0, lumens=3600.0), FixtureRule(), 30, 3600, "the lumens in its properties"),
        (TROFFER, FixtureRule(watts=40, lumens=1000), 40, 1000, "the watts as asked; the lumens as asked"),
        (StatedType(name="Outlet"), FixtureRule(), 0, 0, "counts as dark"),
    ],
)
def test_a_generic_luminaire_has_the_stated_wattage_and_says_what_was_assumed(stated, rule, watts, lumens, words):
    found = surveyed_fixtures(lit([fixture((1, 1, 2.85), (0.6, 0.6, 0.1), stated)]), rule)
    ((kind,), (seat,)) = found.types, found.seats
    assert (seat.old.watts, seat.old.dimming * seat.old.product.lumens) == pytest.approx((watts, lumens))
    assert kind.assumed and words in kind.basis
    assert [one.code for one in found.findings] == ["existing_assumed"]


def test_a_rule_that_matches_nothing_and_a_link_that_lies_elsewhere_are_named():
    found = surveyed_fixtures(lit([fixture((50, 1, 2.85), (0.6, 0.6, 0.1))], shoebox()), FixtureRule(type="X*"))
    said = " ".join(one.text for one in found.findings)
    assert 'rule 1 (type "X*")' in said and 'has "L1"' in said and "same coordinates" in said
