"""The experiments of Leira, Fernández and Besuievsky, redone on our patio."""

import time
from dataclasses import replace
from itertools import product
from unittest.mock import patch

import numpy as np

from luxinverse import cache
from luxinverse.design.brief import Goal, Luminaire, Zone
from luxinverse.engine.calculate import calculate
from luxinverse.engine.optimize import optimize
from luxinverse.photometry.catalogue import load_catalogue
from luxinverse.search.solve import Solver
from luxinverse.transport.quality import QUALITIES
from tests.rooms import points_zone

from .common import empty_cache, load, percent, table

RECOVERIES, RUNS = 30, 10
SAME_LIGHT = 1e-6  # the catalogue has products whose tables are identical


def spread_of(values, digits=0):
    least, most, mean, scatter = (f"{figure(values):.{digits}f}" for figure in (np.min, np.max, np.mean, np.std))
    return f"{least} | {most} | {mean} ± {scatter}"


def recovery():
    """Table 1. The target is the light of random luminaires on the court, the gallery and the walls."""
    model, brief = load("patio_power_1")
    products = load_catalogue(brief.catalogue).products
    surfaces = (
        Zone(object=name, height=0, border=0, spacing=step)
        for name, step in (("Floor", 0.6), ("Gallery", 1.5), ("Walls", 2))
    )
    zones = calculate(model, replace(brief, zones=tuple(surfaces))).best.zones
    zone = points_zone(np.vstack([one.points for one in zones]), np.vstack([one.normals for one in zones]))
    sites = list(product(np.round(2.2 + 0.4 * np.arange(20), 6).tolist(), repeat=2))
    rows = []
    for count, theirs in (1, "29 | 9 %"), (2, "1 | 6 %"), (3, "0 | 5.3 %"):
        goal = Goal(minimize="difference", layout="free", max_luminaires=count, max_types=count, alternatives=1)
        found, errors = 0, []
        for seed in range(RECOVERIES):
            random = np.random.default_rng([count, seed])
            places = [(*sites[i], 6.98) for i in random.choice(len(sites), count, replace=False)]
            truth = tuple(Luminaire(products[random.integers(len(products))], place) for place in places)
            target = calculate(model, replace(brief, zones=(zone,), luminaires=truth)).best.zones[0].lux
            design = optimize(
                model, replace(brief, zones=(replace(zone, target=tuple(target)),), goal=goal, seed=seed)
            ).best
            errors.append(design.difference)
            found += design.difference < SAME_LIGHT and {one.position for one in design.luminaires} == set(places)
        rows.append([count, found, percent(np.mean(errors), 3), percent(max(errors), 3), theirs])
    return {
        "recovery": table(
            ["Luminaires", "Found, of 30", "Mean error", "Worst error", "Paper: found", "Paper: worst error"], rows
        )
    }


def plain_vns(lux, watts, order, count, seconds, seed):
    """The paper's search for 100 to 750 lx: random samples of nested neighbourhoods, with a tabu list.

    `lux` is [x, y, product, point]. Index 0 of the order is the empty luminaire.
    """
    random = np.random.default_rng(seed)
    sizes = np.tile([len(order) + 1, *lux.shape[:2]], count)
    chances = np.cumsum(sizes / sizes.sum())

    def value(design):
        lit = [(order[kind - 1], x, y) for kind, x, y in design.reshape(-1, 3).tolist() if kind]
        total = sum((lux[x, y, one] for one, x, y in lit), np.zeros(lux.shape[-1], np.float32))
        miss = max(100 - total.min(), 0) + max(total.max() - 750, 0)
        return 1e4 + miss if miss else sum(watts[one] for one, _, _ in lit)

    design = random.integers(sizes)
    best, tabu, failures, deadline = value(design), set(), 0, time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        level = failures // 50 % (4 * len(sizes))  # one more variable every level, and a longer reach every round
        changed = np.searchsorted(chances, random.random(1 + level % len(sizes)))
        reach = np.maximum(sizes[changed] // 4 ** (3 - level // len(sizes)), 2)
        trial = design.copy()
        trial[changed] = np.clip(trial[changed] + random.integers(-reach, reach + 1), 0, sizes[changed] - 1)
        failures += 1
        if trial.tobytes() not in tabu:
            tabu.add(trial.tobytes())
            if (tried := value(trial)) < best:
                design, best, failures = trial, tried, 0
    return best if best < 1e4 else np.nan


def power():
    """Tables 2, 3 and 4."""
    solvers, watts, seconds, original = [], {}, {}, Solver.best
    with patch.object(Solver, "best", lambda solver, closest: solvers.append(solver) or original(solver, closest)):
        for count in range(1, 5):
            model, brief = load(f"patio_power_{count}", alternatives=1)
            results = [optimize(model, replace(brief, seed=seed)) for seed in range(RUNS)]
            watts[count], seconds[count] = (
                [one.best.watts for one in results],
                [one.seconds["search"] for one in results],
            )
            del solvers[1:]
    candidates = solvers[0].candidates
    lux = np.empty((400, len(candidates.products), 256), np.float32)
    for pose in range(400):
        lux[pose] = brief.maintenance_factor * candidates.responses.catalogue_at(pose).T
    everything = np.arange(len(candidates.products))
    orders = candidates.in_order(everything), np.random.default_rng(0).permutation(everything)

    def plain(order, count):
        limit = np.mean(seconds[count])
        runs = np.array(
            [
                plain_vns(lux.reshape(20, 20, -1, 256), solvers[0].watts, order, count, limit, seed)
                for seed in range(RUNS)
            ]
        )
        solved = runs[~np.isnan(runs)]
        return (f"{solved.mean():.0f} ± {solved.std():.0f}" if len(solved) else "none") + f" ({len(solved)})"

    their_watts = "274 | 431 | 379 ± 75", "157 | 174 | 160 ± 4", "138 | 173 | 154 ± 11", "125 | 173 | 152 ± 10"
    their_unsorted = "431 ± 0", "433 ± 14", "417 ± 30", "430 ± 23"
    their_seconds = "339 ± 12", "578 ± 29", "809 ± 9", "1,061 ± 12"
    return {
        "power": table(
            ["Luminaires", "Best W", "Worst W", "Mean W", "Paper: best", "Paper: worst", "Paper: mean"],
            [[n, spread_of(watts[n]), their_watts[n - 1]] for n in watts],
        ),
        "order": table(
            [
                "Luminaires",
                "Luxinverse",
                "Plain VNS, Algorithm 1",
                "Plain VNS, shuffled",
                "Paper: sorted",
                "Paper: unsorted",
            ],
            [
                [
                    n,
                    spread_of(watts[n]).split(" | ")[2],
                    *(plain(order, n) for order in orders),
                    their_watts[n - 1].split(" | ")[2],
                    their_unsorted[n - 1],
                ]
                for n in watts
            ],
        ),
        "seconds": table(
            ["Luminaires", "Best s", "Worst s", "Mean s", "Paper: mean s"],
            [[n, spread_of(seconds[n], 1), their_seconds[n - 1]] for n in watts],
        ),
    }


def hemicube_sizes():
    """Tables 5 and 6, on the GPU back end."""
    from luxinverse.blender.gpu.hemicubes import make_renderer

    model, brief = load("patio_power_4", alternatives=1)
    renderer, rows, finest = make_renderer(), [], None
    theirs = {
        512: "152 | – | 1,061 | 20,654",
        256: "162 | 6.8 % | 408 | 4,860",
        128: "186 | 22.5 % | 262 | 1,382",
        64: "260 | 71.1 % | 224 | 354",
    }
    for size, paper in theirs.items():
        sized = replace(QUALITIES["normal"], view_pixels=size, search_pixels=size)
        with empty_cache(), patch.dict(QUALITIES, normal=sized), patch.object(cache, "DISK_BYTES", 0):
            result = optimize(model, brief, visibility="gpu", renderer=renderer)
            finest = finest or result.best
            again = calculate(
                model, replace(brief, luminaires=tuple(finest.luminaires)), visibility="gpu", renderer=renderer
            )
        error = np.linalg.norm(again.best.zones[0].lux - finest.zones[0].lux) / np.linalg.norm(finest.zones[0].lux)
        times = (f"{result.seconds[name]:.1f}" for name in ("search", "precompute"))
        rows.append([size, f"{result.best.watts:.0f}", percent(error, 3) if size < 512 else "–", *times, paper])
    own = ["W", "Error", "Search s", "Precompute s"]
    return {"hemicubes": table(["Pixels", *own, *(f"Paper: {name}" for name in own)], rows)}
