"""An output folder holds one run's results."""

import json
import os
import shutil
from itertools import count
from pathlib import Path

import pytest

from luxinverse.errors import LuxinverseError
from luxinverse.out_folder import INDEX, one_run

FIRST = "report.html", "hourly_power.csv", "ceiling-1-Cellar.dxf", "result.ifc"
SECOND = "report.html", "ceiling-1-Ground.dxf"
OWN = {"notes.txt": "mine", "ceiling-1-Cellar_mine.dxf": "mine"}


def write(out, run, names, inputs=()):
    with one_run(out, inputs) as folder:
        for name in names:
            (folder.drafts / name).write_text(run)
        (folder.drafts / INDEX).write_text(json.dumps({"run": run, "files": folder.written}))
        return folder.edited()


def runs(out):
    """Which run wrote each file."""
    texts = {one.name: one.read_text() for one in out.iterdir() if one.is_file()}
    return texts | ({INDEX: json.loads(texts[INDEX])["run"]} if INDEX in texts else {})


@pytest.fixture
def out(tmp_path):
    write(tmp_path / "out", "first", FIRST)
    for name, text in OWN.items():
        (tmp_path / "out" / name).write_text(text)
    return tmp_path / "out"


def test_a_run_takes_the_place_of_the_last_and_leaves_the_users_files(out):
    write(out, "second", SECOND)
    assert runs(out) == OWN | dict.fromkeys((*SECOND, INDEX), "second")
    assert len(list(out.iterdir())) == 5


def test_a_kill_at_any_step_leaves_one_runs_files_and_the_next_run_clears_up(out, tmp_path, monkeypatch):
    """The folder as it is before each move is what a kill would leave."""
    killed, numbers, move = [], count(), Path.replace

    def moving(source, target):
        killed.append(shutil.copytree(out, tmp_path / f"killed {next(numbers)}"))
        return move(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", moving)
        write(out, "second", SECOND)
    assert len(killed) == len(FIRST) + len(SECOND) + 2
    for folder in killed:
        found = {name: run for name, run in runs(folder).items() if name not in OWN}
        assert len(set(found.values())) <= 1
        assert INDEX not in found or sorted(found) == json.loads((folder / INDEX).read_text())["files"]
        write(folder, "third", ["schedule.csv"])
        assert runs(folder) == OWN | dict.fromkeys(("schedule.csv", INDEX), "third")
        assert len(list(folder.iterdir())) == 4


def test_a_run_that_fails_leaves_the_last_one_whole(out):
    (out / "schedule.csv").mkdir()
    before = runs(out), sorted(out.iterdir())
    with pytest.raises(LuxinverseError, match=r"Cannot write .*schedule\.csv"):
        write(out, "second", (*SECOND, "schedule.csv"))
    assert (runs(out), sorted(out.iterdir())) == before


def test_the_model_and_a_file_that_was_edited_stay(out):
    later = (out / INDEX).stat().st_mtime + 60
    os.utime(out / "hourly_power.csv", (later, later))
    assert write(out, "second", SECOND, inputs=[out / "result.ifc"]) == ["hourly_power.csv"]
    assert {name for name, run in runs(out).items() if run == "first"} == {"hourly_power.csv", "result.ifc"}


@pytest.mark.parametrize("index", ['{"files": ["notes.txt", "../outside.csv", 5]}', "[1]", "{", '{"kwh_per_year": 25}'])
def test_an_index_of_another_kind_deletes_only_what_a_release_wrote(out, index):
    (outside := out.parent / "outside.csv").touch()
    (out / INDEX).write_text(index)
    write(out, "second", SECOND)
    assert outside.exists() and runs(out).items() >= OWN.items()
    assert (out / "hourly_power.csv").exists() != ("kwh" in index)
