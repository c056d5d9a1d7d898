"""The outside data's samples of designs that passed on an empty plane, and that no designer would sign."""

from dataclasses import replace

import numpy as np
import pytest

from luxinverse import calculate, optimize, read_brief
from luxinverse.design.standards.presets import EN_12464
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
