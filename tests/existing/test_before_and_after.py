"""Judging the lighting that is there, and replacing it."""

import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from lit_rooms import TROFFER, brief, fixture, lit, troffers
from rooms import box, generic, shoebox

from luxinverse import calculate, optimize, write_report, write_result
from luxinverse.design.brief import FixtureRule, Luminaire, RoomRule
from luxinverse.design.packing import pack, unpack
from luxinverse.errors import InputError
from luxinverse.geometry.fixtures import StatedType
from luxinverse.photometry.catalogue import read_product
from luxinverse.report.exports.plain_text import result_lines
from luxinverse.search.one_of_each import Limit, OneOfEach

PANELS = generic("panel_600_low-glare", "panel_600_opal")
SWITCH = fixture((0.02, 1, 1.1), (0.04, 0.08, 0.08), StatedType(name="Light switch"))
PENDANT = StatedType(name="P1", description="Pendant 60W E27")


def as_json(result, tmp_path):
    write_result(unpack(pack(result)), tmp_path / "result.json")
    return json.loads((tmp_path / "result.json").read_text())


def test_as_it_is_gives_the_light_of_the_same_luminaires_placed_by_hand(tmp_path):
    (file,) = generic("panel_600_opal_4000")
    found = calculate(lit([*troffers(), SWITCH]), brief(FixtureRule(type="L1", file=file)))
    by_hand = tuple(Luminaire(read_product(file), (x, y, 2.78)) for x in (1, 3, 5) for y in (1, 3))
    expected = calculate(lit([]), brief(luminaires=by_hand))
    assert found.best.zones[0].lux == pytest.approx(expected.best.zones[0].lux, rel=1e-6)
    existing = as_json(found, tmp_path)["existing"]
    assert (existing["watts"], existing["feasible"]) == (pytest.approx(expected.best.watts), expected.best.feasible)
    assert (len(existing["luminaires"]), existing["payback_years"], existing["assumed"]) == (6, None, False)
    assert [one["left_out"] for one in existing["types"]] == [None, "a switch or a sensor"]
    assert as_json(expected, tmp_path)["existing"] is None


def test_one_for_one_takes_the_cheapest_product_that_passes_and_reports_the_payback(tmp_path):
    asked = brief(layout="existing", catalogue=PANELS, goal={"luminaire_price": 80, "energy_price": 0.3})
    result = optimize(lit(troffers()), asked)
    best, old = result.best, [seat.old for seat in result.existing.seats]
    assert best.feasible and [one.position for one in best.luminaires] == [one.position for one in old]

    def passes(one):
        placed = tuple(replace(each, product=one) for each in best.luminaires)
        return calculate(lit([]), brief(luminaires=placed)).best.feasible

    chosen = best.luminaires[0].product
    assert passes(chosen) and not any(passes(one) for one in map(read_product, PANELS) if one.watts < chosen.watts)

    existing = as_json(result, tmp_path)["existing"]
    assert (existing["watts"], existing["kwh_per_year"]) == (6 * 84, 6 * 84 * 2.5)
    assert existing["payback_years"] == pytest.approx(6 * 80 / ((6 * 84 - best.watts) * 2.5 * 0.3))
    assert all(one["removed"] for one in existing["luminaires"])
    write_report(result, tmp_path / "report.html")
    for paper in "\n".join(result_lines(result)), (tmp_path / "report.html").read_text("utf-8"):
        assert f"Payback in {existing['payback_years']:.1f} years" in paper and "504 W" in paper and "52 lm/W" in paper


def test_one_for_one_never_passes_a_room_that_its_places_cannot_light():
    result = optimize(lit(troffers()[:2]), brief(layout="existing", catalogue=PANELS))
    assert not result.best.feasible and len(result.best.luminaires) == 2
    assert any(one.code == "remedy" and "a new layout" in one.text for one in result.best.findings)
    assert result.best.luminaires[0].product.lumens > 4500  # the closest design does not give up


def test_what_is_kept_or_cannot_be_replaced_stays_and_counts_on_both_sides():
    pendant = fixture((2, 2, 2.4), (0.3, 0.3, 0.8), PENDANT)
    (fixed,) = generic("panel_600_low-glare_4800")
    for rule in FixtureRule(type="P1", keep=True), FixtureRule(type="P1", keep=False):  # the catalogue has no pendant
        asked = brief(rule, FixtureRule(type="L1", replacement=fixed), layout="existing", catalogue=PANELS)
        best = optimize(lit([*troffers(), pendant]), asked).best
        assert sorted(one.product.file == fixed for one in best.luminaires) == [False] + [True] * 6
        assert (best.change.removed.sum(), best.change.investment) == (6, 600)
        assert best.change.watts == pytest.approx(6 * read_product(fixed).watts + 60)
        assert any(one.code == "product" for one in best.findings) != rule.keep


def test_a_redesign_replaces_only_the_rooms_that_it_lights():
    two_rooms = shoebox(9, 4) | {"Partition": ("wall", box((6, 0, 0), (6.1, 4, 2.8)))}
    model = lit([*troffers(), fixture((7.5, 2, 2.85), (0.6, 0.6, 0.1))], two_rooms)
    office = RoomRule(at=(1, 1, 1), preset="office")
    for more, count in ((), 0), ((RoomRule(at=(8, 1, 1), preset="store_room", keep=True),), 1):
        result = optimize(model, brief(rooms=(office, *more), catalogue=PANELS[:3]))
        best = result.best
        assert (result.existing.watts, best.change.removed.sum(), (~best.change.is_new).sum()) == (7 * 84, 6, count)
        assert best.change.watts == pytest.approx(best.watts + 84 * (1 - count))


@pytest.mark.parametrize(
    ("fixtures", "asked", "cause"),
    [
        ([SWITCH], brief(layout="existing"), "nothing to replace"),
        (troffers(), brief(layout="existing", goal={"minimize": "variation"}), "least power, cost or energy"),
        (troffers(), brief(FixtureRule(file=__file__)), f'fixtures "{TROFFER.title}" cannot be used'),
    ],
)
def test_refusals(fixtures, asked, cause):
    with pytest.raises(InputError, match=cause):
        optimize(lit(fixtures), replace(asked, catalogue=PANELS[:1]))


@pytest.mark.parametrize("seed", range(20))
def test_the_search_finds_the_cheapest_combination_of_two_groups_and_never_one_that_misses(seed):
    random, count = np.random.default_rng(seed), 2 + seed % 2
    groups = [range(6 * i, 6 * i + 6) for i in range(count)]
    cost = random.uniform(1, 5, 6 * count)
    limits = [Limit(np.full(40, 1.2 * count), -cost * random.uniform(0.1, 1, (40, len(cost)))) for _ in range(2)]
    passing = [one for one in product(*groups) if all(limit.misses(one).max() <= 0 for limit in limits)]
    found = OneOfEach(groups, cost, cost, limits).cheapest()
    assert found is None or found in passing
    if count == 2:
        assert found == min(passing, key=lambda one: cost[list(one)].sum(), default=None)
