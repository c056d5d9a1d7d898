"""The standard as data: its figures, their sources, and what a brief without it keeps."""

import re
from dataclasses import replace

import pytest

from luxinverse import LuxinverseError, read_brief
from luxinverse.design.brief import Luminaire, TaskRule, brief_for_rooms
from luxinverse.design.standards.presets import EN_12464, PRESETS, TASK_ROWS
from tests.standard.furnished import array, checks, judged, missed, not_judged, product_named, room, table

PANELS = array("panel_600_low-glare_3500")
FIGURES = ("average", "modified", "uniformity", "cri", "ugr", "cylindrical", "wall", "ceiling")


def test_every_row_of_the_reference_is_there_with_its_unsourced_figures_marked(shared):
    lines = (shared / "reference" / "en_12464.md").read_text(encoding="utf-8").splitlines()
    table = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if re.match(r"\| \d+\.\d", line)]
    assert len(table) > 30
    for reference, name, *cells in table:
        rows = [row for row in EN_12464.rows.values() if row.reference == reference]
        assert rows, reference
        for row in rows:
            assert (row.height == 0) == name.endswith(" F") or "hall" in name.lower()
            for key, cell in zip(FIGURES, cells, strict=True):
                figure = re.match(r"[\d.]+", cell)
                assert getattr(row, key) == (figure and float(figure[0])), (reference, key)
                assert not figure or (key in row.unsourced) == ("*" in cell), (reference, key)


def test_tasks_go_by_rows_that_exist():
    for rows in TASK_ROWS.values():
        for key, value in rows.items():
            assert {key} <= {*PRESETS, "elsewhere", "home", "tables_in", "worktops_in", "by_shape_in"}
            assert set([value] if isinstance(value, str) else value) <= {*PRESETS, "room"}


def test_an_office_is_judged_whole_and_each_check_names_its_source():
    zone = judged(room(), PANELS).best.zones[0]
    assert {key: check.required for key, check in checks(zone).items()} == {
        "average": 500,
        "uniformity": 0.6,
        "wall": 150,
        "wall_uniformity": 0.1,
        "ceiling": 100,
        "ceiling_uniformity": 0.1,
        "cylindrical": 150,
        "cylindrical_uniformity": 0.1,
        "ugr_table": 19,
        "cri": 80,
        "buildable": 0,
    }
    assert {check.source for check in zone.checks} == {"EN 12464-1:2021, 34.2", "Luxinverse"}
    assert zone.role == "working plane"
    assert zone.border_m == 0.5


def test_a_figure_with_no_source_or_of_the_users_own_says_so():
    found = checks(judged(room(), PANELS, "kitchen", {"limits": {"average": 600}}).best.zones[0])
    assert found["average"].source == "The brief"
    assert found["uniformity"].source == "EN 12464-1:2021, 37.2"
    assert found["wall"].source == "EN 12464-1:2021, 37.2 (unsourced)"


def test_modified_values_raise_the_walls_the_ceiling_and_faces_by_as_many_steps():
    found = checks(judged(room(), PANELS, rule={"modified": True}).best.zones[0])
    assert [found[key].required for key in ("average", "wall", "ceiling", "cylindrical")] == [1000, 300, 200, 300]
    assert found["average"].source == "EN 12464-1:2021, 34.2, modified"


def test_a_limit_that_is_dropped_is_listed_as_not_judged():
    result = judged(room(), PANELS, rule={"limits": {"ceiling": False}})
    assert "ceiling" not in checks(result.best.zones[0])
    assert "Ceiling: as asked." in not_judged(result)


def test_basic_keeps_its_limits_and_says_what_it_does_not_judge():
    result = judged(room(Desk=table(2, 2)), PANELS, standard="basic")
    (zone,) = result.best.zones
    assert set(checks(zone)) == {"average", "uniformity", "ugr_table", "ugr_observers"}
    assert "Walls, ceiling, cylindrical illuminance, tasks, colour rendering" in not_judged(result)


@pytest.mark.parametrize(
    ("cri", "preset", "passes"), [(70, "office", False), (70, "corridor", True), (80, "ward", True)]
)
def test_colour_rendering_is_required(cri, preset, passes):
    product = replace(product_named("panel_600_low-glare_3500"), cri=cri)
    design = judged(room(), [Luminaire(product, one.position) for one in PANELS], preset).best
    assert ("cri" not in missed(design)) == passes


def test_a_product_that_states_no_colour_rendering_is_listed():
    product = replace(product_named("panel_600_low-glare_3500"), cri=None)
    assert "states no Ra" in not_judged(judged(room(), [Luminaire(product, one.position) for one in PANELS]))


def test_the_standard_is_the_default_with_no_brief_and_basic_in_a_brief_without_the_key(tmp_path):
    (tmp_path / "room.obj").touch()
    path = tmp_path / "brief.toml"
    for line, standard in ("", "basic"), ('standard = "en12464-1"', EN_12464.name):
        path.write_text(f'scene = "room.obj"\n{line}\n[[room]]\n')
        assert read_brief(path).standard == standard
    assert brief_for_rooms().standard == EN_12464.name
    path.write_text('scene = "room.obj"\nstandard = "EN 12464-1:2011"\n[[room]]\n')
    with pytest.raises(LuxinverseError, match=r"line 2.*EN 12464-1:2021"):
        read_brief(path)


def test_tasks_are_read_from_a_brief(tmp_path):
    (tmp_path / "room.obj").touch()
    path, table = tmp_path / "brief.toml", '[[room]]\n[[task]]\nat = [1, 2, 0.7]\nkind = "Desk"\nsize = [1.2, 0.6]\n'
    path.write_text(f'scene = "room.obj"\nstandard = "EN 12464-1:2021"\n{table}')
    assert read_brief(path).tasks == (TaskRule(at=(1, 2, 0.7), kind="desk", size=(1.2, 0.6)),)
    path.write_text(f'scene = "room.obj"\n{table}')
    with pytest.raises(LuxinverseError, match="only to a standard"):
        read_brief(path)
