"""Emergency lighting in the report, the schedule, the CAD plans, the IFC file and the terminal."""

import csv
import re
from collections import Counter
from dataclasses import replace
from html import escape

import ezdxf
import numpy as np
import pytest

from luxinverse import calculate
from luxinverse.blender.ifc_fixtures import fixtures_of
from luxinverse.design.brief import Luminaire
from luxinverse.design.emergency import A_PROPOSAL, CONTOURS_LX, Contour, Sign
from luxinverse.design.result import Check
from luxinverse.ifc.ours import our_fixtures
from luxinverse.ifc.writer import write_ifc
from luxinverse.report.exports.cad_plans import write_cad_plans
from luxinverse.report.exports.plain_text import result_lines
from luxinverse.report.exports.schedule import write_schedule
from luxinverse.report.html import write_report
from tests.escape.floors import brief_for, wing
from tests.sample_results import product

ODD = "=1+1 <script>%%u 'é"


@pytest.fixture(scope="module")
def result():
    """The normal lighting passes, and one of its two luminaires is combined. The store has no way out."""
    found = calculate(wing(), brief_for())
    design, scene = found.best, found.best.emergency
    for zone in design.zones:
        zone.checks = [replace(check, met=True) for check in zone.checks]
    normal = Luminaire(product("downlight_low-glare_1100"), (9, 1, 2.78), room="Corridor")
    design.luminaires = [normal, replace(normal, position=(12, 1, 2.78), emergency=0.25)]
    scene.luminaires[0] = replace(scene.luminaires[0], product=replace(scene.luminaires[0].product, name=ODD, watts=9))
    scene.luminaires.append(replace(design.luminaires[1], dimming=0.25, emergency=0.0))
    scene.signs.append(Sign(ODD, (19, 1, 2.5), (-1, 0, 0), (0, 1, 0), 24.0, 0.12, 2.0, "Corridor", True))
    scene.contours += [Contour(lux, "Corridor", np.array([[(5, 0, 0), (5 + lux, 2, 0)]])) for lux in CONTOURS_LX]
    return found


def changed(result, **parts):
    return replace(result, designs=[replace(result.best, **parts)])


def report(result, folder, **options):
    write_report(result, folder / "report.html", **options)
    return (folder / "report.html").read_text(encoding="utf-8").split("</style>")[1]


def schedule(result, folder):
    write_schedule(result, folder / "schedule.csv")
    return list(csv.DictReader((folder / "schedule.csv").read_text(encoding="utf-8-sig").splitlines()))


def test_the_report_has_a_section_with_a_plan(result, tmp_path):
    page = report(result, tmp_path)
    section = page.split('id="emergency"')[1].split("</section>")[0]
    for words in (A_PROPOSAL, "EN 1838:2024", "lower bound", "doors shut", "It has no way out.", "24 m", "1 left", ODD):
        assert escape(words) in section
    plan = re.search(r"Emergency lighting plan.*?</svg>", section)[0]
    drawn, scene = Counter(re.findall(r'<path [^>]*class="([\w-]+)"', plan)), result.best.emergency
    assert {"wall", "route", "lamp", "combined", "emphasis"} <= set(drawn)
    assert drawn["lux-high"] == drawn["lux-low"] == 1
    assert (drawn["sign"], drawn["missed"], plan.count(">EXIT<")) == (len(scene.signs), 1, len(scene.exits))
    assert "<script" not in page and len(section) < 40_000
    assert "0.093 fc" in report(result, tmp_path, units="imperial")


def test_a_room_that_fails_only_in_an_emergency_says_so(result, tmp_path):
    page = report(result, tmp_path)
    assert "1 room misses a limit in an emergency" in page and 'class="unsafe"' in page
    assert page.count(">✗ Emergency</a>") == 2  # in the table, and on its page
    lines = result_lines(result)
    (failed,) = (number for number, line in enumerate(lines) if line.startswith("  FAIL"))
    assert lines[failed + 1].strip() == "In an emergency: Ways out 0, at least 1"
    assert "Emergency lighting to EN 1838:2024: FAIL, 1 limit not met" in lines


@pytest.mark.parametrize("rooms", [0, 1, None])
def test_no_exit_fails_though_no_room_does(result, tmp_path, rooms):
    empty = {key: [] for key in ("luminaires", "signs", "exits", "routes", "zones", "emphasis", "contours")}
    scene = replace(result.best.emergency, checks=[Check("exits", "Final exits", "", 1, 0, False, False)], **empty)
    bare = replace(changed(result, emergency=scene), rooms=result.rooms[:rooms])
    page = report(bare, tmp_path)
    assert "verdict pass" not in page and "No final exit was found." in page
    assert "  FAIL  The building: Final exits 0, at least 1" in result_lines(bare)


def test_areas_that_fail_come_first(result, tmp_path):
    *others, last = result.best.emergency.zones
    dark = replace(last, name="Dark", checks=[replace(last.checks[0], value=0.2, met=False)])
    page = report(changed(result, emergency=replace(result.best.emergency, zones=[*others * 6, dark])), tmp_path)
    assert re.search(r"<h3>Areas</h3>.*?<td>(.*?)</td>", page)[1] == "Dark"


def test_the_schedule_keeps_its_sums(result, tmp_path):
    rows, scene = schedule(result, tmp_path), result.best.emergency
    uses = ["", "combined", *["dedicated"] * len(scene.dedicated), *["sign"] * len(scene.signs)]
    assert [(int(row["number"]), row["emergency"]) for row in rows] == list(enumerate(uses, 1))
    assert sum(float(row["watts"] or 0) for row in rows) == pytest.approx(result.best.watts)
    assert float(rows[1]["emergency_lumens"]) == pytest.approx(1100 / 4, abs=2)
    assert rows[2]["name"] == rows[-1]["name"] == f"'{ODD}"
    assert [rows[-1][key] for key in ("arrow", "viewing_distance", "room", "x")] == ["left", "24", "Corridor", "19"]


def test_the_cad_plan_has_layers_for_it(result, tmp_path):
    (path,), scene = write_cad_plans(result, tmp_path), result.best.emergency
    drawing = ezdxf.readfile(path)
    audit, space = drawing.audit(), drawing.modelspace()
    assert not audit.errors and not audit.fixes
    inserts = Counter(one.dxf.layer for one in space.query("INSERT"))
    counts = [inserts[layer] for layer in ("LUMINAIRES", "EMERGENCY_LUMINAIRES", "EMERGENCY_SIGNS", "ESCAPE_EXITS")]
    assert counts == [2, len(scene.luminaires), len(scene.signs), len(scene.exits)]
    assert [one.closed for one in space.query('LWPOLYLINE[layer=="ESCAPE_ROUTES"]')] == [False] * len(scene.routes)
    for insert, sign in zip(space.query('INSERT[layer=="EMERGENCY_SIGNS"]'), scene.signs, strict=True):
        tip = next(one for one in insert.virtual_entities() if one.dxftype() == "SOLID").dxf.vtx0
        assert np.allclose((tip - insert.dxf.insert).normalize(), sign.direction, atol=1e-3)
    assert insert.get_attrib_text("TAG") == "{type}{number}".format(**schedule(result, tmp_path)[-1])
    legend = " ".join(one.dxf.text for one in space.query('TEXT[layer=="LEGEND"]'))
    assert A_PROPOSAL in legend and "%%%%%%u" in legend


def test_the_cad_plan_has_its_contours_and_sets_its_luminaires_out(result, tmp_path):
    scene = result.best.emergency
    space = ezdxf.readfile(write_cad_plans(result, tmp_path)[0]).modelspace()
    for lux, layer in (1, "EMERGENCY_1_LX"), (0.5, "EMERGENCY_0_5_LX"):
        segments = np.concatenate([one.segments for one in scene.contours if one.lux == lux])
        parts = [part for one in space.query(f'LWPOLYLINE[layer=="{layer}"]') for part in one.virtual_entities()]
        drawn_m = sum(part.dxf.start.distance(part.dxf.end) for part in parts)
        assert drawn_m == pytest.approx(np.linalg.norm(np.diff(segments, axis=1), axis=2).sum(), rel=0.03)  # smoothed
    assert len(space.query('DIMENSION[layer=="EMERGENCY_DIMENSIONS"]')) >= 2


@pytest.mark.parametrize(("schema", "unit"), [("IFC4", "m"), ("IFC2X3", "mm"), ("IFC4X3", "mm")])
def test_ifc_gets_security_lighting(result, tmp_path, schema, unit):
    ifcopenshell = pytest.importorskip("ifcopenshell")
    from ifcopenshell.util.element import get_predefined_type, get_psets
    from ifcopenshell.util.pset import get_template
    from ifcopenshell.validate import json_logger, validate

    from tests.blender.ifc_samples import house

    source, scene = house(schema=schema, unit=unit).save(tmp_path / "house.ifc"), result.best.emergency
    given = {one.id() for one in ifcopenshell.open(str(source))}  # the sample has faults of its own
    for name in "first.ifc", "second.ifc":  # which replaces the fixtures of the first
        write_ifc(ifcopenshell.open(str(source)), source, fixtures_of(result), tmp_path / name)
        source = tmp_path / name
    file, log = ifcopenshell.open(str(source)), json_logger()
    validate(file, log)
    assert not [one for one in log.statements if one["instance"].id() not in given]
    fixtures = sorted(our_fixtures(file), key=lambda one: int(one.Tag[1:]))
    kinds = [get_predefined_type(one) == "SECURITYLIGHTING" for one in fixtures]
    assert kinds == [False] * 2 + [True] * (len(scene.dedicated) + len(scene.signs))
    old = schema == "IFC2X3"
    name = "Pset_LightFixtureTypeExitSign" if old else "Pset_LightFixtureTypeSecurityLighting"
    sets = [get_psets(one).get(name) for one in fixtures]
    assert sum(map(bool, sets)) == len(scene.signs) + len(scene.luminaires) * (not old)
    allowed = {one.Name: one.Enumerators for one in get_template(schema).get_by_name(name).HasPropertyTemplates}
    for key, value in (pair for own in filter(None, sets) for pair in own.items() if pair[0] != "id"):
        assert not allowed[key] or value[0] in [one.wrappedValue for one in allowed[key].EnumerationValues]
    assert sets[-1]["PictogramEscapeDirection"][0].upper() == "LEFTARROW" and fixtures[-1].Description == ODD
    assert sets[-1]["MinimumTextHeight" if old else "FixtureHeight"] == pytest.approx(120 if unit == "mm" else 0.12)
    assert get_psets(fixtures[1])["Luxinverse_Luminaire"]["Emergency"] == "combined"


def test_papers_without_it_do_not_speak_of_it(result, tmp_path):
    plain = changed(result, emergency=None, findings=[])
    texts = [report(plain, tmp_path), *result_lines(plain), *schedule(plain, tmp_path)[0]]
    texts += [path.read_text(encoding="utf-8") for path in write_cad_plans(plain, tmp_path)]
    assert not any("emergency" in text.lower() for text in texts)
    assert [one.emergency for one in fixtures_of(plain)] == ["", ""]
