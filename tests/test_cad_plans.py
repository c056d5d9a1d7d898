"""The DXF plans, as ezdxf reads them."""

import re
from dataclasses import replace

import numpy as np
import pytest
from sample_results import building, lit_room, office, product

from luxinverse.design.brief import Luminaire
from luxinverse.report.exports.cad_plans import write_cad_plans

ezdxf = pytest.importorskip("ezdxf")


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
