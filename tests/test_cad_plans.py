"""The DXF plans, as ezdxf reads them."""

import re
import time
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from sample_results import building, lit_room, office, product

from luxinverse import children, wire
from luxinverse.blender import ahead
from luxinverse.design.brief import Luminaire
from luxinverse.design.result import TiledCeiling
from luxinverse.geometry.drawn import Drawn
from luxinverse.report.exports import cad_beside
from luxinverse.report.exports.cad_plans import cad_plans, save_cad_plans, write_cad_plans


def read(path):
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert [each.message for each in (*audit.errors, *audit.fixes)] == []
    return drawing


def test_each_storey_has_its_walls_and_a_tagged_block_for_each_luminaire(tmp_path):
    result = building()
    paths = write_cad_plans(result, tmp_path)
    assert [path.name for path in paths] == ["ceiling-1-Ground.dxf", "ceiling-2-First.dxf"]
    ground, first = (read(path).modelspace() for path in paths)
    inserts = [*ground.query("INSERT"), *first.query("INSERT")]
    assert [each.get_attrib_text("TAG") for each in inserts] == [f"A{number}" for number in range(1, 7)]
    for insert, placed in zip(inserts, result.best.luminaires, strict=True):
        assert insert.dxf.insert.xyz[:2] == pytest.approx(placed.position[:2], abs=1e-6)
        assert (insert.dxf.layer, insert.get_attrib_text("ROOM")) == ("LUMINAIRES", placed.room)
        assert float(insert.get_attrib_text("Z")) == pytest.approx(placed.position[2])
    assert [each.dxf.rotation for each in first.query("INSERT")] == [30, 30]
    assert [len(each.query('LINE[layer=="WALLS"]')) for each in (ground, first)] == [12, 4]
    assert [each.dxf.text for each in ground.query('TEXT[layer=="ROOM_NAMES"]')] == ["Office 1", "Office 2", "Lift"]


def test_a_distant_room_keeps_its_coordinates_in_metres_and_its_luminaires_their_size(tmp_path):
    result = office(turn=33, origin=(5e5, -4e6, 0))
    (path,) = write_cad_plans(result, tmp_path, design=1)
    drawing = read(path)
    inserts = drawing.modelspace().query("INSERT")
    assert (path.name, drawing.units, len(inserts)) == ("ceiling-1.dxf", ezdxf.units.M, 15)
    (body,) = (each for each in inserts[0].virtual_entities() if each.dxftype() == "LWPOLYLINE")
    corners = np.array(body.get_points("xy"))
    assert corners.mean(axis=0) == pytest.approx(result.designs[1].luminaires[0].position[:2], abs=1e-5)
    assert np.linalg.norm(corners[1] - corners[0]) == pytest.approx(product().body_size_m[0], abs=1e-5)


def test_a_tilted_spot_in_no_room_is_on_its_storey_with_its_aim(tmp_path):
    result = building()
    result.best.luminaires.append(Luminaire(product("spot_24_1000"), (20, 0, 5), (0, 0.6, -0.8)))
    model = read(write_cad_plans(result, tmp_path)[1]).modelspace()
    (aim,) = model.query('LINE[layer=="TAGS"]')
    assert model.query("INSERT")[-1].dxf.name == "LUMINAIRE_B"
    assert aim.dxf.end.x == 20 and aim.dxf.end.y > 0.3


def test_storeys_of_any_name_get_different_safe_files(tmp_path):
    names = ["../../up", "CON", "con", 'a:b*?"<>|\\ .', "Этаж 1", "層" * 300, "\0\n\udcfc"]
    result = building(*(lit_room(str(level), name, (0, 0, 3 * level)) for level, name in enumerate(names)))
    files = [path.name for path in write_cad_plans(result, tmp_path)]
    assert sorted(files) == sorted(path.name for path in tmp_path.iterdir())
    assert len({name.lower() for name in files}) == len(names) and "ceiling-5-Этаж_1.dxf" in files
    assert all(re.fullmatch(r"ceiling-[\w-]+\.dxf", name) and len(name.encode()) < 255 for name in files)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Büro 照明 100%", "Büro 照明 100%"),
        ("a\n  0\nEOF", "a   0 EOF"),
        ("%%u^J\\U+0041", "%%%%%%u^ J\\U+005CU+0041"),
        ("x" * 5000, "x" * 240),
    ],
    ids=["letters", "lines", "codes", "long"],
)
def test_names_stay_text(tmp_path, name, written):
    result = building(lit_room(name, "", (0, 0, 0), luminaire=replace(product(), name=name)))
    model = read(write_cad_plans(result, tmp_path)[0]).modelspace()
    assert [each.get_attrib_text("PRODUCT") for each in model.query("INSERT")] == [written] * 2
    assert model.query('TEXT[layer=="ROOM_NAMES"]')[0].dxf.text == written


def with_plans(result, **changes):
    plans = {storey: replace(plan, **changes) for storey, plan in result.plans.items()}
    return replace(result, plans=plans, plan=replace(result.plan, **changes))


def figures(model):
    """As they are lettered."""
    blocks = (model.doc.blocks[each.dxf.geometry] for each in model.query("DIMENSION"))
    return sorted(block.query("MTEXT")[0].text for block in blocks)


@pytest.mark.parametrize(
    ("drawn", "code", "lettered"),
    [
        (Drawn(), 6, ["1000", "1000", "1500", "1500", "2000"]),
        (Drawn(0.001, (-40.0, 2.5)), 4, ["1000", "1000", "1500", "1500", "2000"]),
        (Drawn(1.0, (-5e5, -4e6), 170), 6, ["1000", "1000", "1500", "1500", "2000"]),
        (Drawn(0.0254), 1, [*["3'-3 3/8\""] * 2, *["4'-11\""] * 2, "6'-6 3/4\""]),
        (Drawn(0.3048), 2, [*["3'-3 3/8\""] * 2, *["4'-11\""] * 2, "6'-6 3/4\""]),
    ],
    ids=["metres", "stacked millimetres", "false origin", "inches", "feet"],
)
def test_it_overlays_its_source_in_that_unit(tmp_path, drawn, code, lettered):
    result = with_plans(building(lit_room("Office", "", (3, 7, 0))), drawn=drawn)
    drawing = read(write_cad_plans(result, tmp_path)[0])
    model = drawing.modelspace()

    def in_the_world(points):
        turned = np.array([complex(*tuple(one)[:2]) for one in points]) * np.exp(1j * np.radians(drawn.turn))
        return np.column_stack([turned.real, turned.imag]) * drawn.unit_m + drawn.shift_m

    assert drawing.units == code
    assert np.allclose(in_the_world(model.query("LWPOLYLINE")[0].get_points("xy")), result.rooms[0].outline, atol=1e-5)
    insert = model.query("INSERT")[0]
    (body,) = (each for each in insert.virtual_entities() if each.dxftype() == "LWPOLYLINE")
    half = np.array(product().body_size_m[:2]) / 2
    assert np.allclose(
        in_the_world(body.get_points("xy"))[[0, 2]], np.outer([1, -1], half) + np.array([4, 8.5]), atol=1e-5
    )
    assert insert.attribs[0].dxf.height * drawn.unit_m == pytest.approx(0.125, abs=1e-5)
    assert insert.attribs[0].dxf.insert.y > insert.dxf.insert.y
    assert figures(model) == lettered
    assert {each.dxf.text for each in model.query("DIMENSION")} == {"<>"}
    style = drawing.dimstyles.get("LUXINVERSE").dxf
    measured = sorted(each.get_measurement() * style.dimlfac for each in model.query("DIMENSION"))
    in_mm = np.array(measured) * (25.4 if style.dimlunit == 4 else 1)
    assert in_mm == pytest.approx([1000, 1000, 1500, 1500, 2000], abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_every_luminaire_can_be_reached_from_a_wall_by_dimensions(tmp_path, seed):
    random, turn = np.random.default_rng(seed), np.radians(11 * seed)
    axes = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    corners = np.array([(0, 0), (12, 0), (12, 5), (5, 5), (5, 11), (0, 11)])
    places = np.vstack([1.8 * np.indices((7, 6)).reshape(2, -1).T + 0.7, random.uniform(0, 12, (2 * seed, 2))])
    places = places[shapely.contains_xy(shapely.Polygon(corners).buffer(-0.3), *places.T)]
    room, (first, _), zone = lit_room("Hall", "", (0, 0, 0), turn=11 * seed)
    lights = [replace(first, position=(*one, 2.5)) for one in (places @ axes).tolist()]
    result = building((replace(room, outline=corners @ axes), lights, zone))
    dimensions = read(write_cad_plans(result, tmp_path)[0]).modelspace().query("DIMENSION")
    ends = np.array([(each.dxf.defpoint2.vec2, each.dxf.defpoint3.vec2) for each in dimensions]) @ axes.T
    for axis in 0, 1:
        own = ends[np.abs(ends[:, 0, 1 - axis] - ends[:, 1, 1 - axis]) < 1e-3, :, axis]
        known = corners[:, axis].astype(float)
        for _ in own:
            known = np.unique([*known, *own[(np.abs(own[..., None] - known) < 0.003).any(axis=(1, 2))].ravel()])
        assert (np.abs(places[:, axis, None] - known).min(axis=1) < 0.003).all()
    assert len(dimensions) <= 8 + 7 + 2 * 2 * seed  # one chain each way, and two for each stray


def test_luminaires_in_no_room_are_set_out_from_the_walls_around_them(tmp_path):
    model = read(write_cad_plans(office(turn=33), tmp_path)[0]).modelspace()
    assert figures(model) == ["1000"] * 2 + ["1200"] * 2 + ["2000"] * 2 + ["2400"] * 3


def test_no_dimension_starts_where_a_room_has_no_wall(tmp_path):
    result = building(lit_room("Kitchen", "", (0, 0, 0)))
    model = read(write_cad_plans(with_plans(result, walls=result.plan.walls[[0, 2, 3]]), tmp_path)[0]).modelspace()
    assert figures(model) == ["1000", "1500", "1500", "2000"]


@pytest.mark.parametrize(
    ("name", "corner", "xs", "ys"),
    [
        ("panel_600_opal_2500", None, 0.1, 0.1),
        ("panel_1200_opal_3000", None, 0.4, 0.1),
        ("downlight_opal_1000", None, 0.1, 0.1),
        ("downlight_opal_1000", (0.25, 0.5, 0), 0.25, 0.5),
    ],
)
def test_tiles_lie_around_the_luminaires_unless_they_are_given(tmp_path, name, corner, xs, ys):
    room, lights, zone = lit_room("Office", "", (0, 0, 0), luminaire=product(name))
    lights = [replace(one, position=(x, 1.6, 2.58)) for one, x in zip(lights, (1.0, 2.8), strict=True)]
    tiled = TiledCeiling("Office", (room.outline,), 0.6, (1.0, 0.0, 0.0), corner)
    model = read(write_cad_plans(with_plans(building((room, lights, zone)), tiled=(tiled,)), tmp_path)[0]).modelspace()
    lines = np.array([(one.dxf.start.vec2, one.dxf.end.vec2) for one in model.query('LINE[layer=="CEILING_TILES"]')])
    for axis, first, end in (0, xs, 3.99), (1, ys, 2.99):
        across = lines[np.isclose(lines[:, 0, axis], lines[:, 1, axis]), 0, axis]
        assert np.unique(across.round(4)) == pytest.approx(np.arange(first, end, 0.6))
    assert not shapely.multilinestrings(lines).dwithin(shapely.MultiPoint([(1, 1.6), (2.8, 1.6)]), 0.05)


@pytest.mark.parametrize("dies", [False, True])
def test_another_process_draws_a_large_building_s_plans_or_else_this_one(tmp_path, monkeypatch, dies):
    drawn_here, start = [], children.start

    def started(module, **variables):
        child = start(module, **variables)
        if dies:
            child.kill()
        return child

    monkeypatch.setattr(cad_beside.calls, "is_worth_a_process", lambda _: True)
    monkeypatch.setattr(children, "start", started)
    monkeypatch.setattr(cad_beside, "cad_plans", lambda result: drawn_here.append(result) or cad_plans(result))
    with cad_beside.drawing_cad_plans(building()) as plans:
        paths = save_cad_plans(plans(), tmp_path)
    assert [path.name for path in paths] == ["ceiling-1-Ground.dxf", "ceiling-2-First.dxf"]
    assert sum(len(read(path).modelspace().query("INSERT")) for path in paths) == 6
    assert bool(drawn_here) == dies


def test_the_other_process_ends_when_nobody_waits_for_its_plans(monkeypatch):
    started, start = [], children.start
    monkeypatch.setattr(cad_beside.calls, "is_worth_a_process", lambda _: True)
    monkeypatch.setattr(children, "start", lambda module, **_: started.append(start(module)) or started[0])
    with pytest.raises(OSError, match="full"), cad_beside.drawing_cad_plans(building()):
        raise OSError("The disk is full")
    assert all(child.poll() is not None for child in started)


def test_the_helper_that_read_the_catalogue_draws_the_plans(monkeypatch, tmp_path):
    monkeypatch.setattr(ahead.children, "CORES", 2)
    monkeypatch.setattr(cad_beside, "cad_plans", None)
    with ahead.reading_ahead([str(tmp_path)], stays=True) as helper:
        while helper.poll() is None and not wire.has_data(helper.stdout):
            time.sleep(0.01)
        with cad_beside.drawing_cad_plans(building(), helper) as plans:
            assert list(plans()) == ["ceiling-1-Ground.dxf", "ceiling-2-First.dxf"]
