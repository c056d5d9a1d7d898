import csv
from dataclasses import replace

import pytest
from sample_results import building, lit_room, office, product

from luxinverse.design.brief import Luminaire
from luxinverse.report.entries import entries
from luxinverse.report.exports.schedule import write_schedule


def rows(result, folder, design=0):
    write_schedule(result, folder / "schedule.csv", design)
    with (folder / "schedule.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_row_gives_type_maker_file_position_orientation_and_watts(tmp_path):
    result = office(turn=90, origin=(-100, 0, 0))
    spot = Luminaire(product("spot_24_1000"), (-101, 2, 2.5), (0, 0.6, -0.8), (-1, 0, 0), 0.5, locked=True)
    result.best.luminaires.append(spot)
    first, *_, last = listed = rows(result, tmp_path)
    assert (first["type"], first["maker"], first["file"]) == ("A", "Generic", product().file)
    assert [first[key] for key in ("x", "y", "z")] == ["-101", "1.2", "2.78"]
    assert [first[key] for key in ("plan_x", "plan_y", "rotation", "tilt")] == ["1.2", "1", "0", "0"]
    assert [last[key] for key in ("type", "rotation", "tilt", "locked")] == ["B", "90", "36.9", "yes"]
    assert sum(float(row["watts"]) for row in listed) == pytest.approx(result.best.watts)


def test_a_building_names_storey_and_room_after_the_released_columns(tmp_path):
    listed = rows(building(), tmp_path)
    assert list(listed[0])[20:] == [
        "watts",
        "locked",
        "storey",
        "room",
        "room_number",
        "kind",
        "mounting",
        "cct",
        "cri",
        "control_group",
        "layer",
    ]
    assert [(row["storey"], row["room"], row["room_number"]) for row in listed[::2]] == [
        ("Ground", "Office 1", ""),
        ("Ground", "Office 2", ""),
        ("First", "Studio", "1.01"),
    ]
    set_out = [(row["plan_x"], row["plan_y"], row["rotation"]) for row in listed[::2]]
    assert set_out == [("1", "1.5", "0"), ("1", "1.5", "0"), ("1.5", "1.5", "0")]


def test_names_of_rooms_and_storeys_are_no_formulas(tmp_path):
    first = rows(building(lit_room("=A1", "-1", (0, 0, 0), number="+2")), tmp_path)[0]
    assert (first["room"], first["storey"], first["room_number"]) == ("'=A1", "'-1", "'+2")


def test_an_alternative_or_no_luminaires(tmp_path):
    assert [len(rows(office(columns=0), tmp_path, design)) for design in (0, 1)] == [0, 15]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a\n=1", "a;=1", 'a;"=1', 'a",=1'])
def test_no_cell_of_text_is_a_formula(tmp_path, text, delimiter):
    write_schedule(office(luminaire=replace(product(), name=text, maker=text, file=text)), tmp_path / "s.csv")
    with (tmp_path / "s.csv").open(encoding="utf-8-sig", newline="") as stream:
        cells = [cell.strip() for row in csv.reader(stream, delimiter=delimiter) for cell in row]
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} <= {"-1"}  # aim_z
    assert cells.count("-1") <= 12


def test_ordinary_text_is_kept_as_it_is(tmp_path):
    name = 'Büro-Leuchte "4000", 照明; LED'
    odd = replace(product(), name=name, file="/lamps/\udcfc.ies")
    assert rows(office(luminaire=odd), tmp_path)[0]["name"] == name


def test_types_go_on_after_z():
    base = product()
    placed = [Luminaire(replace(base, file=str(number % 28)), (0, 0, 0)) for number in range(29)]
    assert [entry.type for entry in entries(placed)][25:] == ["Z", "AA", "AB", "A"]
