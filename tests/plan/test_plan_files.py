"""Files that are saved in odd ways, and files that must be refused."""

import os
import shutil
import sys

import numpy as np
import pytest
from shapely import box

from benchmarks.plans import LABELLED, labelled_and_found, match, storeys_of, unpacked
from luxinverse.design.brief_file import read_brief
from luxinverse.errors import InputError
from luxinverse.plan import files, unfolding
from luxinverse.plan.plan import NoRooms
from luxinverse.plan.reader import read_plan
from tests.plan.drafting import ROOMS, Sheet


def names(path):
    return sorted(room.name for room in read_plan(path).rooms)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: data.replace(b"\n", b"  \n"),
        lambda data: b"\xef\xbb\xbf" + data,
        lambda data: b"\n" + data + b"\n\x1a",
        lambda data: data.decode().encode("utf-16"),
        lambda data: data.removesuffix(b"  0\nEOF\n"),
    ],
)
def test_text_as_editors_save_it(tmp_path, change):
    path = Sheet().building().save(tmp_path)
    path.write_bytes(change(path.read_bytes().replace(b"\r", b"")))
    assert names(path) == sorted(ROOMS)


def test_binary_dxf_and_an_old_code_page(tmp_path):
    sheet = Sheet().building()
    assert names(sheet.save(tmp_path, fmt="bin")) == sorted(ROOMS)
    sheet = Sheet().building(labels=False)
    sheet.document.dxfversion, sheet.document.encoding = "AC1015", "cp1251"
    sheet.text("Кабинет", (2, 4))
    assert "Кабинет" in names(sheet.save(tmp_path))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (b"%PDF-1.7", "not a DXF or DWG"), (b"  0\nSECTION\n  2\nENTITIES\n  0\nLINE\n", "cut short")],
)
def test_other_files_are_refused(tmp_path, content, cause):
    (path := tmp_path / "plan.dxf").write_bytes(content)
    with pytest.raises(InputError, match=f"plan.dxf: .*{cause}"):
        read_plan(path)


def test_a_damaged_file_is_read_or_refused_and_never_crashes(tmp_path):
    path, random = Sheet().building().save(tmp_path), np.random.default_rng(1)
    lines = path.read_bytes().splitlines()
    first = lines.index(b"BLOCKS")
    last, outcomes = lines.index(b"OBJECTS"), set()
    for _ in range(25):
        damaged = list(lines)
        for at in random.integers(first // 2, last // 2, 4):
            damaged[2 * at + 1] = random.choice([b"nan", b"inf", b"1e300", b"-1", b"0", b"", b"x", b"1e9"])
        path.write_bytes(b"\n".join(damaged))
        try:
            outcomes.add(bool(read_plan(path).rooms))
        except InputError:
            outcomes.add(False)
    assert True in outcomes


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [
        (files, "MAX_BYTES", "too large"),
        (files, "MAX_RECORDS", "over 20 entities"),
        (unfolding, "MAX_SEGMENTS", "pieces of line"),
    ],
)
def test_limits(tmp_path, monkeypatch, module, limit, cause):
    monkeypatch.setattr(module, limit, 20)
    with pytest.raises(InputError, match=cause):
        Sheet().building().read(tmp_path)


def nested(depth, copies=1):
    sheet = Sheet().building()
    sheet.document.blocks.new("B0").add_line((0, 0), (1, 1))
    for level in range(1, depth):
        block = sheet.document.blocks.new(f"B{level}")
        for _ in range(copies):
            block.add_blockref(f"B{level - 1}", (0, 0))
    sheet.space.add_blockref(f"B{depth - 1}", (0, 0))
    return sheet


def test_blocks_without_end_are_refused_before_they_are_unfolded(tmp_path):
    assert len(nested(unfolding.MAX_DEPTH).read(tmp_path).rooms) == 4
    for depth in unfolding.MAX_DEPTH + 1, 1200:
        with pytest.raises(InputError, match="nested more than 16 deep"):
            nested(depth).read(tmp_path)
    with pytest.raises(InputError, match=r"unfolded the drawing has [\d,]{15,} entities"):
        nested(13, copies=10).read(tmp_path)
    sheet = nested(1)
    sheet.space.query("INSERT").last.grid((30_000, 30_000), (1, 1))
    with pytest.raises(InputError, match="the limit is 1,000,000"):
        sheet.read(tmp_path)
    sheet = nested(3)
    sheet.document.blocks["B0"].add_blockref("b2", (0, 0))
    with pytest.raises(InputError, match="the block 'B2' holds itself"):
        sheet.read(tmp_path)


@pytest.mark.parametrize("layer", ["I-FURN", "0"])
def test_a_drawing_with_no_walls_says_which_setting_it_needs_and_can_still_be_shown(tmp_path, layer):
    sheet = Sheet()
    for x in 0, 3, 6:
        sheet.outline(box(x, 0, x + 1.6, 0.8), layer)
    sheet.text("Office", (2, 2))
    with pytest.raises(NoRooms, match=rf'no walls.*\[plan\] walls; the drawing has .*"{layer}"') as refusal:
        sheet.read(tmp_path)
    assert refusal.value.plan.lines.shape == (12, 2, 2)


def test_a_tangle_of_lines_is_no_plan(tmp_path):
    sheet = Sheet()
    for ends in np.random.default_rng(0).uniform(0, 40, (200, 2, 2)):
        sheet.line(*ends, "0")
    with pytest.raises(NoRooms, match="no walls"):
        sheet.read(tmp_path)


def test_a_brief_gives_single_layers_their_roles(tmp_path):
    Sheet().building().save(tmp_path)
    text = 'scene = "plan.dxf"\n[[room]]\n[plan]\nroles = [["A-GLAZ", "%s"]]'
    (path := tmp_path / "brief.toml").write_text(text % "ignored")
    plan = read_plan(tmp_path / "plan.dxf", read_brief(path).plan)
    assert {layer.name: layer.role for layer in plan.layers}["A-GLAZ"] == "ignored"
    path.write_text(text % "glass")
    with pytest.raises(InputError, match=r"roles must be a list of pairs.*windows"):
        read_brief(path)


def test_an_empty_drawing_and_a_pattern_that_fits_no_layer(tmp_path):
    with pytest.raises(NoRooms, match="shows no lines"):
        Sheet().read(tmp_path)
    with pytest.raises(InputError, match=r"""no layer fits 'MUR\*', under \[plan\] walls.*"A-WALL\""""):
        Sheet().building().read(tmp_path, walls=("MUR*",))


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for the converter is a script")
def test_dwg_goes_through_a_converter_or_says_how_to_get_a_dxf(tmp_path, monkeypatch):
    dxf, dwg, converter = Sheet().building().save(tmp_path), tmp_path / "-o plan.dwg", tmp_path / "dwg2dxf"
    dwg.write_bytes(b"AC1032" + bytes(100))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"Save the drawing as DXF.*dwg2dxf"):
        read_plan(dwg)
    converter.write_text(f"#!{sys.executable}\n")
    converter.chmod(0o755)
    with pytest.raises(InputError, match="dwg2dxf could not convert"):
        read_plan(dwg)
    converter.write_text(f"#!{sys.executable}\nimport shutil, sys\nshutil.copy({str(dxf)!r}, sys.argv[3])\n")
    assert names(dwg) == sorted(ROOMS)


@pytest.mark.skipif(not shutil.which("dwg2dxf"), reason="LibreDWG is not installed")
def test_a_real_dwg(shared):
    assert names(shared / "plans" / "ralfsales.dwg") == sorted(LABELLED["ralfsales"].split("|"))


@pytest.mark.parametrize(
    ("name", "unit", "missed"),
    [
        ("ralfsales", "in", 0),
        ("bjnortier_floorplan", "in", 0),
        ("brunossouza", "m", 0),
        ("hal9k", "cm", 0),
        pytest.param("od_facilities_1st", "in", 1, marks=pytest.mark.slow),  # a loading dock, which has no walls
        pytest.param("od_kegonsa_2nd3rd", "in", 0, marks=pytest.mark.slow),
        pytest.param("proxymix_encamp_school", "m", 0, marks=pytest.mark.slow),
    ],
)
def test_real_drawings(shared, tmp_path, name, unit, missed):
    plan = read_plan(unpacked(name, tmp_path))
    wanted, found = labelled_and_found(name, plan)
    assert (plan.unit, wanted - found) == (unit, missed)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fzk", "institute", "dds_architecture_ac13"])
def test_plans_cut_from_real_buildings(shared, tmp_path, name):
    pytest.importorskip("ifcopenshell")
    storeys = list(storeys_of(shared / "buildings" / f"{name}.ifc"))
    assert np.concatenate([match(storey, "layers", tmp_path)[1] for storey in storeys]).mean() >= 0.9
