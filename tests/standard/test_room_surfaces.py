"""Walls, the ceiling and faces: where they are measured, against closed forms and against Radiance."""

import numpy as np
import pytest

from luxinverse.design.brief import Luminaire
from tests.radiance import RadianceScene, exhaustive
from tests.rooms import box, isotropic, l_shape, model_of, shoebox
from tests.standard.furnished import array, block, checks, judged, missed, not_judged, room, surfaces, table

PANELS = array("panel_600_low-glare_3500")


def test_each_wall_is_judged_alone():
    at_one_end = array("panel_600_opal_6000", width=2.5, counts=(2, 2))
    zone = judged(room(10), at_one_end).best.zones[0]
    walls = surfaces(zone, "wall")
    assert len(walls) == 4
    assert np.mean([wall.average for wall in walls]) > 150
    assert not (check := checks(zone)["wall"]).met
    assert check.value == pytest.approx(min(wall.average for wall in walls))
    assert check.where[0] == pytest.approx(10, abs=0.01)


def test_walls_keep_a_border_of_15_per_cent():
    for wall in surfaces(judged(room(), PANELS).best.zones[0], "wall"):
        assert 0.15 * 2.8 < wall.points[:, 2].min() < 0.15 * 2.8 + 0.3
        assert 0.85 * 2.8 - 0.3 < wall.points[:, 2].max() < 0.85 * 2.8


def test_glass_and_short_walls_are_listed_and_not_judged():
    floor, ceiling, south, *walls = box((0, 0, 0), (6, 1.8, 2.8))
    parts = {"Floor": ("floor", [floor]), "Top": ("ceiling", [ceiling]), "Walls": ("wall", walls)}
    model = model_of(parts | {"Pane": ("glass", [south])}, {"glass": 0.08}, {"glass": 0.8})
    result = judged(model, array("downlight_opal_1000", depth=1.8, counts=(3, 1)), "corridor")
    (wall,) = surfaces(result.best.zones[0], "wall")
    assert wall.points[:, 1] == pytest.approx(1.8, abs=0.01)
    assert "6.0 m of wall that is glass" in not_judged(result)
    assert "3.6 m of wall that is shorter than 2 m" in not_judged(result)


def test_a_dark_ceiling_fails_a_room_whose_plane_passes():
    model = model_of(shoebox(), {"floor": 0.08})
    design = judged(model, PANELS, finishes="model").best
    assert "ceiling" in missed(design)
    assert not missed(design) & {"average", "uniformity"}


def test_cylindrical_illuminance_and_modelling_of_a_point_source():
    black, source = model_of(shoebox(), dict.fromkeys(("floor", "wall", "ceiling"), 0.0)), np.array([2.2, 1.7, 2.7])
    lamp = Luminaire(isotropic(4 * np.pi * 1000), tuple(source))
    zone = judged(black, [lamp], finishes="model", maintenance_factor=1.0, point_sources=True).best.zones[0]
    (faces,) = surfaces(zone, "cylindrical")
    assert faces.points[:, 2] == pytest.approx(1.2)
    step = source - faces.points
    distance, aside = np.linalg.norm(step, axis=1), np.linalg.norm(step[:, :2], axis=1)
    exact = 1000 * aside / (np.pi * distance**3)
    assert faces.lux == pytest.approx(exact, rel=0.1)  # three planes stand for the cylinder
    assert faces.average == pytest.approx(exact @ faces.weights, rel=0.01)
    assert zone.modelling == pytest.approx(aside / (np.pi * step[:, 2]) @ faces.weights, rel=0.01)


def test_a_point_beside_a_cupboard_fails_no_room():
    model = room(Cupboard=block(0, 0, 0.6, 1.2, 2.0), Wardrobe=block(2.6, 3.4, 1.2, 0.6, 2.0))
    zone = judged(model, PANELS).best.zones[0]
    assert checks(zone)["uniformity"].met
    assert not (np.abs(zone.points[:, :2] - (3.2, 3.7)) < (1.05, 0.75)).all(axis=1).any()


FURNISHED = {
    "office": lambda: (
        room(Desk=table(1, 1), Bureau=table(3.5, 2.4), Cupboard=block(0, 2.6, 0.5, 1.2, 2.0)),
        PANELS,
    ),
    "classroom": lambda: (
        model_of(l_shape() | {"Desk": table(5, 1), "Board": block(1, 7.96, 2.4, 0.04, 1.2, z=0.9)}),
        array("pendant_30_up_4000", 9, 4, 2.3, (3, 1)) + array("pendant_30_up_4000", 4, 13, 2.3, (2, 1)),
    ),
    "kitchen": lambda: (
        room(5, 4, 3, Worktop=block(0, 0, 5, 0.7, 0.9), Range=block(2, 2, 2, 1, 0.9), Shelf=block(0, 2, 0.4, 1.5, 1.9)),
        array("downlight_opal_2200", 5, 4, 2.98, (3, 2)),
    ),
}


@pytest.mark.parametrize("preset", FURNISHED)
def test_radiance_confirms_walls_ceilings_faces_and_tasks(preset, tmp_path, record_property):
    model, lamps = FURNISHED[preset]()
    settings = {"finishes": "model", "maintenance_factor": 1.0, "quality": "normal", "point_sources": True}
    plane, *tasks = judged(model, lamps, preset, **settings).best.zones
    reference, worst = RadianceScene(tmp_path, model, lamps), {}
    assert len(tasks) >= 2
    measured = [(one.role, one) for one in plane.surfaces] + [("task", one) for one in tasks]
    for role, surface in measured:
        points, normals = surface.points, surface.normals
        if role == "cylindrical":  # twelve planes, which are within 0.4 % of the cylinder in the mean
            turns = np.tile(np.arange(12), len(points)) * np.pi / 6 + np.repeat(np.arange(len(points)), 12)
            points, normals = np.repeat(points, 12, axis=0), np.stack([np.cos(turns), np.sin(turns), 0 * turns], 1)
        rays = 30_000 // len(points)  # the noise of the mean is about 0.3 %
        theirs = reference.lux(points, normals, exhaustive(rays)).reshape(len(surface.points), -1).mean(axis=1)
        worst[role] = max(worst.get(role, 0), abs(surface.average / np.average(theirs, weights=surface.weights) - 1))
    record_property("errors", {role: round(float(error), 4) for role, error in worst.items()})
    assert set(worst) == {"wall", "ceiling", "cylindrical", "task"}
    assert max(worst.values()) < 0.02, worst


def test_a_wall_behind_shelves_is_not_judged_by_the_strip_just_over_them():
    model = room(3.8, 2.4, 2.7, Shelving=block(0.05, 1.88, 3.7, 0.5, 2.1))
    result = judged(model, array("panel_600_opal_2000", 3.8, 1.8, 2.68, (1, 1)), "store_room")
    assert len(surfaces(result.best.zones[0], "wall")) == 3 and "furniture or stairs hide" in not_judged(result)
