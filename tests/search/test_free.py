from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from asking import OFFICE, PANELS, ask, bill, footprints, overlaps, positions
from scipy.optimize import linprog
from scipy.spatial.distance import pdist

from luxinverse.design.brief import Luminaire, Zone
from luxinverse.engine.calculate import calculate
from luxinverse.errors import Cancelled, InputError
from luxinverse.photometry.catalogue import load_catalogue, read_product
from luxinverse.progress import Progress
from luxinverse.search.bound.simplex import least_cost_cover
from tests.rooms import box, generic, l_shape, lux_of, model_of, points_zone, shoebox


def free(*arguments, **keys):
    return ask(*arguments, layout="free", **keys)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_and_its_bound_against_every_possible_design(seed):
    random = np.random.default_rng(seed)
    files = tuple(
        random.choice(generic("generic_panel", "generic_downlight_l", "batwing", "opal", "louvre"), 4, replace=False)
    )
    limits = {"spacing": 0.5, "average": random.uniform(100, 300), "uniformity": random.uniform(0.3, 0.6)}
    room, types = shoebox(4.5, 3), 1 + seed % 3
    settings = {"catalogue": files, "point_sources": True, "maintenance_factor": 1.0}
    result = free(limits, room, {"spacing": 1.5, "rotations": (0,)}, settings, max_luminaires=4, max_types=types)

    products, sites = (load_catalogue(files).products, list(product((0.75, 2.25, 3.75), (0.75, 2.25), (2.78,))))
    zone, model = result.brief.zones[0], model_of(room)
    lux = [
        [lux_of(model, [(one, site)], zone, quality="draft", point_sources=True)[0] for site in sites]
        for one in products
    ]
    best = np.inf
    for count in range(1, 5):
        for places, kinds in product(combinations(range(6), count), product(range(4), repeat=count)):
            total = sum(lux[kind][place] for kind, place in zip(kinds, places, strict=True))
            if (
                len(set(kinds)) <= types
                and total.mean() >= limits["average"]
                and total.min() >= limits["uniformity"] * total.mean()
            ):
                best = min(best, sum(products[kind].watts for kind in kinds))
    assert result.best.feasible
    assert result.best.watts == pytest.approx(best)
    assert result.lower_bound_watts <= best + 1e-9
    assert result.lower_bound_watts > (0.9 if types == 1 else 0.5) * best


@pytest.mark.parametrize("seed", range(5))
def test_the_simplex_agrees_with_highs(seed):
    random = np.random.default_rng(seed)
    cost, matrix, needed = (random.uniform(1, 2, 60), random.uniform(-0.3, 1, (40, 60)), random.uniform(-1, 2, 40))
    ours, theirs = least_cost_cover(cost, matrix, needed), linprog(cost, -matrix, -needed)
    assert cost @ ours.x == pytest.approx(theirs.fun)
    assert needed @ ours.duals == pytest.approx(theirs.fun)


@pytest.mark.parametrize("seed", range(5))
def test_a_programme_that_grows_can_start_from_its_last_basis(seed):
    random = np.random.default_rng(seed)
    cost, matrix, needed = random.uniform(1, 2, 90), random.random((60, 90)) ** 4, random.uniform(1, 2, 60)
    start = least_cost_cover(cost[:50], matrix[:30, :50], needed[:30]).basis
    ours, theirs = least_cost_cover(cost, matrix, needed, start), linprog(cost, -matrix, -needed)
    assert cost @ ours.x == pytest.approx(theirs.fun)
    assert ours.duals == pytest.approx(-theirs.ineqlin.marginals, abs=1e-6)


@pytest.mark.slow
def test_products_that_glare_do_not_weaken_the_bound_for_mixed_types():
    limits = {"average": 500, "uniformity": 0.4, "ugr": 16}
    for_offices = {"catalogue": generic("generic_panel", "louvre", "batwing", "generic_linear", "generic_downlight")}
    result = free(limits, room=shoebox(12, 8, 3), settings=for_offices, max_types=2, max_luminaires=60)
    assert result.lower_bound_watts <= result.best.watts < 1.1 * result.lower_bound_watts


def test_offices_are_proved_close_to_the_least_power():
    """Where the bound cannot rule out one luminaire fewer, the gap is that luminaire's share."""
    results = [free(room=room) for room in (shoebox(9, 7), shoebox(12, 8, 3), shoebox(14, 4), l_shape(), shoebox(8, 8))]
    gaps = [result.best.watts / result.lower_bound_watts - 1 for result in results]
    assert min(gaps) >= 0
    assert np.median(gaps) < 0.05
    assert max(gaps) < 0.15


@pytest.mark.slow
def test_more_luminaires_or_types_never_cost_more():
    limits = {"minimum": 200, "maximum": 900}
    watts = np.array(
        [[free(limits, max_luminaires=n, max_types=t).best.watts for t in (1, 2, 3)] for n in (2, 3, 4, 6, 20)]
    )
    assert (np.diff(watts, axis=0) <= 1e-9).all()
    assert (np.diff(watts, axis=1) <= 1e-9).all()


def test_a_seed_gives_one_design_and_calculate_confirms_it():
    first, second = (free(max_types=2, settings={"seed": 7}) for _ in range(2))
    assert first.best.luminaires == second.best.luminaires
    again = calculate(model_of(shoebox()), replace(first.brief, luminaires=tuple(first.best.luminaires))).best
    np.testing.assert_allclose(again.zones[0].lux, first.best.zones[0].lux, rtol=1e-4)


def test_luminaires_keep_apart_and_clear_of_the_model():
    room = {**shoebox(), "Column": ("wall", box((2.8, 1.8, 0), (3.2, 2.2, 2.8)))}
    design = free({"average": 900}, room, {"spacing": 0.3}, {"catalogue": generic("panel_1200")}).best
    lower, upper = footprints(design)
    assert design.feasible
    assert overlaps(design) == 0
    assert not ((lower < (3.199, 2.199)) & (upper > (2.801, 1.801))).all(axis=1).any()
    assert (lower > -1e-3).all() and (upper < (6.001, 4.001)).all()


def test_spacing_and_distance_from_walls():
    places = positions(free({"average": 500}, mount={"spacing": 0.3, "wall_distance": 1.0}, min_spacing=1.2).best)
    assert pdist(places).min() >= 1.2 - 1e-3
    assert (places[:, :2] >= 1).all() and (places[:, :2] <= (5, 3)).all()


def test_uplights_need_a_drop():
    settings = {"catalogue": generic("pendant_30_up", "pendant_60_up")}
    with pytest.raises(InputError, match="needs a drop"):
        free(settings=settings)
    assert set(positions(free(mount={"drop": 0.5}, settings=settings).best)[:, 2]) == {2.3}


def test_locked_luminaires_are_kept_and_counted():
    own = Luminaire(read_product(generic("panel_600")[-1]), (1.5, 2.0, 2.78))
    result = free(settings={"luminaires": (own,)}, max_luminaires=5)
    first, *added = result.best.luminaires
    assert result.best.feasible
    assert (first.position, first.locked, len(added) <= 4) == (own.position, True, True)
    assert overlaps(result.best) == 0
    assert own.watts < result.lower_bound_watts <= result.best.watts
    assert len(free({"average": 20}, settings={"luminaires": (own,)}).best.luminaires) == 1


@pytest.mark.parametrize("layout", ["free", "grid"])
def test_limits_out_of_reach_give_the_closest_design_and_advice(layout):
    result = ask({"minimum": 900}, max_luminaires=2, layout=layout)
    advice = " ".join(result.best.warnings)
    assert (result.best.feasible, len(result.best.luminaires), result.lower_bound_watts) == (False, 2, None)
    assert result.best.zones[0].minimum > 200
    assert "Minimum is" in advice and ") m, which is" in advice and "allow more than 2 luminaires" in advice


@pytest.mark.parametrize("layout", ["free", "grid"])
def test_a_zone_out_of_reach_is_named(layout):
    room = {**shoebox(), "Next door": ("wall", box((7, 0, 0), (10, 4, 2.8)))}
    zones = (Zone(object="Floor", average=300), Zone(name="Store", object="Next door", facing="up", average=100))
    design = ask(room=room, settings={"zones": zones}, layout=layout).best
    assert [zone.checks[0].met for zone in design.zones] == [True, False]
    assert design.zones[0].average < 600
    assert 'Zone "Store" fails' in design.warnings[0] and "No mount reaches" in design.warnings[1]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"settings": {"mounts": ()}}, "where luminaires may go"),
        ({"settings": {"zones": ()}}, "where light is needed"),
        ({"limits": {"maximum": 500}}, "No zone asks for any light"),
        ({"limits": {"minimum": 500, "maximum": 300}}, "contradict"),
        ({"settings": {"exclude": PANELS}}, "Every product is excluded"),
        ({"mount": {"spacing": 1e-4}}, "the limit is 50,000"),
        ({"mount": {"wall_distance": 3}}, 'No luminaire fits on "Ceiling"'),
    ],
)
def test_a_question_with_no_answer_says_why(keys, words):
    with pytest.raises(InputError, match=words):
        free(**keys)


def test_a_locked_luminaire_that_breaks_a_limit_is_named():
    spot = Luminaire(read_product(generic("spot_24")[-1]), (3.0, 2.0, 2.78))
    design = free({"average": 100, "maximum": 200, "spacing": 0.25}, settings={"luminaires": (spot,)}).best
    assert any("locked luminaires, which break the limit on Maximum" in warning for warning in design.warnings)


def test_points_outside_the_room_and_luminaires_under_the_zone_are_warned_of():
    zones = (points_zone([(2, 2, 0.8), (9, 9, 0.8)], average=20),)
    warnings = " ".join(free(mount={"drop": 2.3}, settings={"zones": zones}).best.warnings)
    assert "such as (9.00, 9.00, 0.80) m" in warnings
    assert "hangs below every zone" in warnings


def test_beams_too_narrow_for_the_grid_stay_out():
    result = free({"average": 300, "spacing": 1.2}, settings={"catalogue": generic("spot", "panel_600")})
    (zone,) = result.best.zones
    assert zone.fine_lux.mean() > 0.9 * zone.average
    assert any("spot" in file and "too narrow in its beam" in reason for file, reason in result.left_out)


def test_stopping_offers_the_best_design_yet():
    class Impatient(Progress):
        watts = None

        def report(self, stage, fraction, best_watts=None):
            self.watts = self.watts or best_watts

        def stop_requested(self):
            return self.watts is not None

    user = Impatient()
    result = free(max_types=3, alternatives=5, progress=user)
    assert (result.stopped, result.best.feasible, len(result.designs)) == (True, True, 1)
    assert result.best.watts == pytest.approx(user.watts)
    with pytest.raises(Cancelled):
        free(progress=user)


def test_no_time_at_all_still_gives_a_design():
    result = free(seconds=0)
    assert result.best.luminaires
    assert any("cap of 0 s" in warning for warning in result.warnings)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_design_is_recovered_from_its_light(count):
    random = np.random.default_rng(count)
    products, settings = load_catalogue([]).products, {"quality": "draft", "point_sources": True}
    flush = [one for one in products if one.downward_fraction > 0.9]
    sites = list(product(np.arange(0.5, 6), np.arange(0.5, 4), (2.78,)))
    truth = [(flush[random.integers(len(flush))], sites[i]) for i in random.choice(len(sites), count, replace=False)]
    points = list(product(np.arange(0.2, 6, 0.4), np.arange(0.2, 4, 0.4), (0,)))
    (target,) = lux_of(model_of(shoebox()), truth, points_zone(points), **settings)
    settings |= {"catalogue": (), "maintenance_factor": 1.0, "zones": (points_zone(points, target=tuple(target)),)}
    design = free(
        {},
        None,
        {"spacing": 1, "rotations": (0,)},
        settings,
        minimize="difference",
        max_luminaires=count,
        max_types=count,
    ).best
    assert design.difference < 1e-4

    def beam(one):  # as points, an opal wall light and an opal panel are the same thing
        return one.intensity(np.array([[0.0], [90.0]]), np.arange(0.0, 181, 5)).round().tobytes()

    found = {(beam(one.product), one.position) for one in design.luminaires}
    assert found == {(beam(one), site) for one, site in truth}


@pytest.mark.parametrize("layout", ["free", "grid"])
def test_least_variation_beats_least_power_at_it(layout):
    even, frugal = (
        ask({"average": 300}, minimize=goal, max_luminaires=8, layout=layout).best for goal in ("variation", "power")
    )
    assert even.feasible
    assert even.zones[0].variation < min(0.06, 0.5 * frugal.zones[0].variation)


def test_least_cost_weighs_price_against_energy(tmp_path):
    (frugal,) = bill(free().best)
    prices = tmp_path / "prices.csv"
    prices.write_text("file;price\n" + "".join(f"{file};{5000 if file == frugal else 80},00\n" for file in PANELS))
    design = free(minimize="cost", prices=str(prices), years=10, hours_per_year=2000, energy_price=0.3).best
    assert frugal not in bill(design)
    assert design.cost == pytest.approx(80 * len(design.luminaires) + design.watts * 6)


@pytest.mark.parametrize("layout", ["free", "grid"])
def test_dimming_saves_what_the_last_luminaire_wastes(layout):
    settings = {"catalogue": generic("panel_600")[-1:]}
    full, dimmed = (ask(OFFICE, settings=settings, dimming=allowed, layout=layout) for allowed in (False, True))
    levels = np.array([one.dimming for one in dimmed.best.luminaires])
    assert dimmed.best.feasible
    assert dimmed.lower_bound_watts <= dimmed.best.watts < full.best.watts
    assert dimmed.best.watts == pytest.approx((0.1 + 0.9 * levels).sum() * dimmed.best.luminaires[0].product.watts)
    assert dimmed.best.zones[0].average < 507


def test_dimming_reaches_a_maximum_that_full_output_breaks():
    limits, settings = {"minimum": 60, "maximum": 130}, {"catalogue": generic("panel_600")[-1:]}
    assert [free(limits, settings=settings, dimming=allowed).best.feasible for allowed in (False, True)] == [
        False,
        True,
    ]
