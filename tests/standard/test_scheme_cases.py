"""The outside data's samples of designs that passed on an empty plane, and that no designer would sign."""

from dataclasses import replace

import numpy as np
import pytest

from luxinverse import calculate, optimize, read_brief
from luxinverse.design.standards.presets import EN_12464
from luxinverse.photometry.families import family_of
from tests.rooms import read_obj
from tests.standard.furnished import missed


def case(shared, name, file="brief.toml"):
    brief = read_brief(shared / "cases" / "schemes" / name / file, EN_12464.name)
    return read_obj(brief.scene), replace(brief, goal=replace(brief.goal, alternatives=1))


@pytest.mark.parametrize(
    ("name", "role", "limits"),
    [
        ("kitchen", "task", {"average"}),
        ("ward", "task", {"average"}),
        ("hotel_corridor", "working plane", {"ceiling", "wall"}),
    ],
)
def test_the_design_for_the_empty_plane_fails_the_standard(shared, name, role, limits):
    model, brief = case(shared, name)
    plain = optimize(model, replace(brief, standard="basic")).best
    assert plain.feasible
    design = calculate(model, replace(brief, luminaires=tuple(plain.luminaires))).best
    assert limits <= missed(replace(design, zones=[zone for zone in design.zones if zone.role == role]))


@pytest.mark.parametrize("name", ["kitchen", "ward", "hotel_corridor", "stair", "nook"])
def test_the_designers_layout_passes(shared, name):
    assert not missed(calculate(*case(shared, name, "designer.toml")).best)


def test_the_stair_has_points_on_its_ground_landing_and_the_tiers_are_one_room(shared):
    zones = calculate(*case(shared, "stair", "designer.toml")).best.zones
    assert np.vstack([zone.points for zone in zones])[:, 2].min() < 0.01
    assert len(calculate(*case(shared, "tiers", "designer.toml")).rooms) == 1


def designed_for(shared, name):
    """From the brief's catalogue, and whatever else the designer used."""
    model, brief = case(shared, name)
    by_hand = calculate(*case(shared, name, "designer.toml")).best
    files = {one.product.file for one in by_hand.luminaires} if brief.catalogue else set()
    return optimize(model, replace(brief, catalogue=tuple(sorted({*brief.catalogue, *files})))).best, by_hand


@pytest.mark.parametrize(
    "name",
    [
        *("hotel_corridor", "kitchen", "nook", "restaurant", "stair", "ward"),
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("car_park", "lobby", "sawtooth", "tiers")),
    ],
)
def test_each_case_passes_at_about_the_designers_watts(shared, name):
    design, by_hand = designed_for(shared, name)
    assert design.feasible and len({one.product.cct for one in design.luminaires}) == 1
    assert not by_hand.feasible or design.watts <= 1.1 * by_hand.watts


def test_the_tiled_office_gets_one_grid_of_48(shared):
    design, by_hand = designed_for(shared, "tiles")
    ours, theirs = (
        sorted(np.round(one.position[:2], 2).tolist() for one in own.luminaires) for own in (design, by_hand)
    )
    assert design.feasible and ours == theirs and design.watts <= 1.1 * by_hand.watts
    assert len({family_of(one.product) for one in design.luminaires}) == 1
