"""Colour, glass and mirrors, against closed forms and Radiance."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from luxinverse import calculate, read_brief
from luxinverse.arrays import LUMINANCE
from luxinverse.design.brief import Brief, Goal, Luminaire, Mount, Zone
from luxinverse.engine.optimize import optimize
from luxinverse.engine.room import design as one_job
from luxinverse.geometry.optics import pane
from luxinverse.photometry.colour import channel_shares
from tests.rooms import ball, box, generic, isotropic, lambertian, lux_of, model_of, points_zone, shoebox

SCENES = ["grey", "red", "timber", "mirror", "brushed_metal", "polished", "partition_borrowed"]
RED, BLACK = np.array([0.7, 0.06, 0.05]), {"floor": 0.0, "wall": 0.0, "ceiling": 0.0}
DESKS = points_zone(list(product((0.7, 2.2, 3.7, 5.2), (0.5, 2, 3.6), (0.8,))))


def finished(model, name, **figures):
    return replace(model, materials=[replace(one, **figures) if one.name == name else one for one in model.materials])


def coloured(model, name, rgb):
    return finished(model, name, reflectance=float(rgb @ LUMINANCE), tint=tuple(rgb / (rgb @ LUMINANCE)))


def with_mirrors(*walls, **shades):
    room = shoebox()
    sides = room.pop("Walls")[1]  # south, north, west and east
    room["Walls"] = "wall", [one for i, one in enumerate(sides) if i not in walls]
    model = model_of(room | {"Mirror": ("mirror", [sides[i] for i in walls])}, shades)
    return finished(model, "mirror", reflectance=0.9, metal=1.0)


def shared_scene(shared, name):
    """Its model as Blender reads it, its brief, and Radiance's figures."""
    bpy = pytest.importorskip("bpy")
    from luxinverse import open_model, read_model

    brief = read_brief(shared / "materials" / f"{name}.toml")
    open_model(shared / "materials" / f"{name}.obj")
    return read_model(bpy.context), brief, json.loads((shared / "materials" / "radiance.json").read_text())[name]


@pytest.mark.parametrize("name", SCENES)
def test_radiance_agrees(shared, name):
    model, brief, reference = shared_scene(shared, name)
    lux = calculate(model, brief).best.zones[0].lux
    assert lux.mean() == pytest.approx(np.mean(reference["lux"]), rel=0.01)
    np.testing.assert_allclose(lux, reference["lux"], rtol=0.03)


def test_a_warm_light_does_better_in_a_red_room_as_radiance_says(shared):
    model, brief, reference = shared_scene(shared, "red")
    warm = tuple(replace(one, product=replace(one.product, cct=3000)) for one in brief.luminaires)
    expected = np.array(reference["rgb"]) @ (LUMINANCE * (1.772, 0.844, 0.273))
    np.testing.assert_allclose(calculate(model, replace(brief, luminaires=warm)).best.zones[0].lux, expected, rtol=0.01)


@pytest.mark.parametrize("cct", [None, 2700, 6500])
def test_each_colour_bounces_by_itself_in_a_sphere(cct):
    vertices, triangles = ball(np.zeros(3), 2.0, 24)
    model = coloured(model_of({"Sphere": ("paint", list(vertices[triangles]))}), "paint", RED)
    lamp = replace(isotropic(), cct=cct)
    (lux,) = lux_of(model, [(lamp, (0, 0, 0))], points_zone([(0, 0, -1)], (0, 0, -1)))
    assert lux[0] == pytest.approx(10_000 / (16 * np.pi) * channel_shares(cct) @ (RED / (1 - RED)), rel=0.015)


def test_a_reflectance_in_the_brief_is_grey_and_matt():
    lamps = [(replace(lambertian(), cct=3000), (3, 2, 2.7))]
    fancy = finished(coloured(model_of(shoebox()), "wall", RED), "wall", metal=1.0, polish=1.0)
    plain = lux_of(model_of(shoebox()), lamps, DESKS)[0]
    np.testing.assert_allclose(lux_of(fancy, lamps, DESKS, reflectance={"wall": 0.5})[0], plain, rtol=1e-5)


def test_a_pane_passes_less_at_a_slant_and_loses_no_light_if_clear():
    through, _ = pane(0.7, np.cos(np.radians([0, 40, 60, 70, 80])))
    assert through / 0.7 == pytest.approx([1, 0.96, 0.86, 0.72, 0.42], abs=0.007)
    for clear in 0.9183, 0.96, 1.0:
        assert sum(pane(clear, np.linspace(0.05, 1, 20))) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("faces", [slice(None), slice(0, 1)], ids=["solid pane", "sheet"])
def test_glass_passes_and_mirrors_a_luminaire(faces):
    objects = {**shoebox(), "Glass": ("glass", box((0, 0, 1.5), (6, 4, 1.512))[faces])}
    model, lamp, x = model_of(objects, BLACK | {"glass": 0.07}, {"glass": 0.7}), isotropic(), np.linspace(1, 5, 5)
    zones = (points_zone([(each, 2, z) for each in x], (0, 0, way)) for z, way in ((0.5, 1), (2.5, -1)))
    below, above = lux_of(model, [(lamp, (1, 2, 2.5))], *zones, point_sources=True)
    cosines = 2 / np.hypot(2, x - 1)  # the lamp's image lies as far from the points above as the lamp from those below
    through, mirrored = pane(0.7, cosines) * (10_000 / 4 / np.pi * cosines**3 / 4)
    np.testing.assert_allclose(below, through, rtol=0.003)
    np.testing.assert_allclose(above, mirrored, rtol=0.03)


def test_mirrors_that_face_each_other_show_a_row_of_images():
    lamp, place = lambertian(), np.array([2.0, 1.5, 2.7])
    (lux,) = lux_of(with_mirrors(0, 1, **BLACK), [(lamp, tuple(place))], DESKS)
    expected = 0
    for order in range(-3, 4):
        steps = np.array(DESKS.points) - (2, 4 * order + (1.5 if order % 2 == 0 else 2.5), 2.7)
        expected += 0.9 ** abs(order) * 1000 * steps[:, 2] ** 2 / (steps**2).sum(axis=1) ** 2
    np.testing.assert_allclose(lux, expected, rtol=0.004)


def test_a_perfect_mirror_doubles_the_room():
    lamp = lambertian(size=(0.6, 0.6, 0))
    (mirrored,) = lux_of(finished(with_mirrors(1), "mirror", reflectance=1.0), [(lamp, (2, 3, 2.78))], DESKS)
    (doubled,) = lux_of(model_of(shoebox(depth=8)), [(lamp, (2, y, 2.78)) for y in (3, 5)], DESKS)
    np.testing.assert_allclose(mirrored, doubled, rtol=0.01)


def test_a_screen_hides_a_luminaire_in_a_mirror_too():
    room = shoebox() | {"Screen": ("wall", box((0, 3.8, 0), (6, 3.81, 2.8)))}
    room["Mirror"] = "mirror", box((1, 3.9, 0), (5, 3.9, 2.8))[2:3]
    lamps, model = [(lambertian(), (3, 2, 2.7))], finished(model_of(room, BLACK), "mirror", reflectance=0.9, metal=1.0)
    np.testing.assert_allclose(lux_of(model, lamps, DESKS), lux_of(model_of(shoebox(), BLACK), lamps, DESKS), rtol=1e-4)


def test_curved_metal_scatters_what_it_reflects():
    vertices, triangles = ball(np.array([3, 2, 1.6]), 0.6, 12)
    model = model_of(shoebox() | {"Ball": ("chrome", list(vertices[triangles]))}, {"chrome": 0.8})
    lamps = [(lambertian(), (1.5, 2, 2.7))]
    np.testing.assert_allclose(*(lux_of(one, lamps, DESKS) for one in (finished(model, "chrome", metal=1.0), model)))


@pytest.mark.parametrize("room", ["red", "mirror"])
def test_the_search_sees_the_light_that_the_final_calculation_does(room, monkeypatch, tmp_path):
    model = with_mirrors(1) if room == "mirror" else coloured(model_of(shoebox()), "wall", RED)
    for name, kelvin in ("warm", 2700), ("cool", 6500):
        text = Path(generic("panel_600_opal_2000")[0]).read_text()
        (tmp_path / f"{name}.ies").write_text(text.replace("4000", str(kelvin)).replace("2000 lm", name))
    solvers, make = [], one_job._solver
    monkeypatch.setattr(one_job, "_solver", lambda *given: solvers.append(make(*given)) or solvers[-1])
    zone = Zone(object="Floor", spacing=0.5, average=300, minimum=150)
    goal = Goal(layout="free", alternatives=1)
    brief = Brief(catalogue=(str(tmp_path),), mounts=(Mount(object="Ceiling"),), zones=(zone,), goal=goal)
    result = optimize(model, replace(brief, point_sources=True))
    assert result.best.feasible
    assert result.lower_bound_watts <= result.best.watts

    task = solvers[0].problem
    candidates, poses = task.candidates, np.arange(0, len(task.candidates.spots.plane), 17)
    assert {one.cct for one in candidates.products} == {2700, 6500}
    for number in 0, 1:
        exact = candidates.exact(task.rows, candidates.luminaires(number, candidates.spots, poses, 1.0))
        quick = candidates.block(task.rows, number)[poses].sum(axis=0)
        assert quick[0] == pytest.approx(exact[0], rel=0.003)
        np.testing.assert_allclose(quick, exact, rtol=0.012)


def test_luminaires_of_two_colours_add_up():
    model = coloured(model_of(shoebox()), "wall", RED)
    lamps = [Luminaire(replace(lambertian(), cct=cct), (x, 2, 2.7)) for cct, x in ((2700, 2), (6500, 4))]
    warm, cool = (lux_of(model, [one], DESKS)[0] for one in lamps)
    np.testing.assert_allclose(lux_of(model, lamps, DESKS)[0], warm + cool, rtol=1e-5)
    assert warm.mean() > 1.03 * cool.mean()
