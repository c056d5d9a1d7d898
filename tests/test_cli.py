"""The parts of the command that need no Blender."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from luxinverse import __version__
from luxinverse.building.room import Room
from luxinverse.cli import _summarise, main
from luxinverse.design.brief import Brief, Luminaire
from luxinverse.design.result import Check, Design, Result, ZoneResult
from luxinverse.files import assets_folder
from luxinverse.photometry.catalogue import read_product
from luxinverse.report.exports.plain_text import room_table

PANEL = min((assets_folder() / "generic").glob("generic_panel*"))


def without_bpy(*arguments):
    script = "import sys; sys.modules['bpy'] = None; from luxinverse.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, cwd=Path(__file__).parent.parent)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(PANEL, tmp_path / "good.IES")
    (tmp_path / "bad.ies").write_text("IESNA:LM-63-2002\nTILT=NONE\n1 2 three\n")
    return tmp_path


def test_inspect_prints_only_json_and_lists_bad_files_too(folder):
    run = without_bpy("inspect", folder, "--json")
    assert (run.returncode, run.stderr) == (0, "")
    bad, good = json.loads(run.stdout)
    assert list(bad) == ["file", "error"] and "line 3" in bad["error"]
    assert set(good) >= {"file", "watts", "lumens", "downward_fraction", "peak_candela", "warnings"}
    assert set(good) >= {"kind", "mounting", "cct", "cri"}
    assert good["lumens"] == pytest.approx(read_product(str(PANEL)).lumens)


def test_inspect_prints_a_table_for_people(folder, capsys):
    assert main(["inspect", str(folder)]) == 0
    head, bad, good = capsys.readouterr().out.splitlines()
    assert "Lumens" in head and "cannot be read" in bad
    assert float(good.split()[0]) == pytest.approx(read_product(str(PANEL)).watts, abs=0.05)


def test_a_job_without_blender_says_what_to_install(tmp_path):
    run = without_bpy("optimize", assets_folder() / "example" / "office.toml", "--out", tmp_path)
    (message,) = run.stderr.splitlines()
    assert run.returncode == 2 and "[blender]" in message


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ([], "optimize"),
        (["optimize", "brief.toml"], "--out"),
        (["optimize", "absent.toml", "--out", "out"], "absent.toml"),
        (["calculate", "brief.toml", "--out", "out", "--visibility", "fast"], "fast"),
        (["rooms"], "MODEL"),
        (["rooms", "absent.toml", "--json"], "absent.toml"),
        (["calculate", "house.ifc", "--out", "out", "--link", "gone.ifc"], '--link: there is no file or folder "gone'),
        (["optimize", "house.ifc", "--out", "out", "--catalogue", "absent.zip"], "absent.zip"),
        (["inspect", "absent.ies", "--json"], "absent.ies"),
    ],
)
def test_a_wrong_command_is_one_message(arguments, named, capsys):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    (message,) = printed.err.splitlines()
    assert named in message and printed.out == ""


def a_room(name, storey="Ground", floor_z=0.0, **more):
    shape = {"outline": np.zeros((4, 2)), "height_m": 2.5, "area_m2": 12.0, "inside": (0, 0, 1)}
    return Room(name=name, storey=storey, floor_z=floor_z, **shape, **more)


ROOMS = [
    a_room("Study", "Attic", 3.0, preset="office", guessed_from="name", number="2.1"),
    a_room("Hall", preset="corridor"),
    a_room("Lift", skipped="a lift"),
]


def summary(rooms, capsys):
    def zone(name, lux, room):
        check = Check("average", "Average", "lx", 500, lux, at_most=False, met=lux >= 500, room=room)
        return ZoneResult(name, np.zeros((1, 3)), np.zeros((1, 3)), np.array([lux]), [check], room=room)

    zones = [zone("Board", 300.0, ""), zone("Study", 400.0, "Study"), zone("Hall", 510.0, "Hall")]
    design = Design("", [Luminaire(read_product(str(PANEL)), (0, 0, 2), room="Hall")], zones, np.zeros(0))
    _summarise(Result(Brief(), [design], None, None, [], 0.0, rooms=rooms), Path("out"))
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_the_table_of_rooms_shows_guesses_and_reasons():
    assert [" ".join(line.split()) for line in room_table(ROOMS)][1:] == [
        "Ground",
        "Hall 12.0 0.00 2.50 corridor",
        "Lift 12.0 0.00 2.50 skipped: a lift",
        "Attic",
        "2.1 Study 12.0 3.00 2.50 office (guessed from its name)",
        "2 rooms to light, 24.0 m2; 1 skipped.",
    ]


def test_the_summary_of_a_building_has_a_line_a_room_and_hides_no_failure(capsys):
    assert summary(ROOMS, capsys)[1:-1] == [
        "1 x Generic panel 1200 low-glare 2500 lm",
        "Ground",
        f"pass Hall corridor 1 luminaire, {read_product(str(PANEL)).watts:.1f} W, 510 lx",
        "- Lift skipped: a lift",
        "Attic",
        "FAIL 2.1 Study office? 0 luminaires, 0.0 W, 400 lx",
        "Average 400 lx, at least 500 lx",
        "Rooms that pass: 1 of 2. A preset with ? is a guess.",
        "Board: average 300.0 lx, minimum 300.0 lx",
        "FAIL Average 300 lx, at least 500 lx",
    ]


def test_the_summary_of_one_room_gives_every_check(capsys):
    assert "pass Average 510 lx, at least 500 lx" in summary(ROOMS[1:2], capsys)


def test_version(capsys):
    assert main(["--version"]) == 0
    assert __version__ in capsys.readouterr().out


def test_the_rooms_of_a_drawing_follow_its_brief(tmp_path, capsys):
    import ezdxf

    drawing = ezdxf.new(units=4)
    space = drawing.modelspace()
    for out in 0, 200:
        corners = [(-out, -out), (5000 + out, -out), (5000 + out, 4000 + out), (-out, 4000 + out)]
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "A-WALL"})
    space.add_text("Office", height=200).set_placement((2000, 2000))
    drawing.saveas(tmp_path / "floor.dxf")
    (tmp_path / "brief.toml").write_text('scene = "floor.dxf"\n[plan]\nheight = 3.2')
    for source, height in ("floor.dxf", 2.7), ("brief.toml", 3.2):
        assert main(["rooms", str(tmp_path / source), "--json"]) == 0
        (room,) = json.loads(capsys.readouterr().out)
        assert (room["name"], room["area_m2"], room["height_m"]) == ("Office", pytest.approx(20), height)
