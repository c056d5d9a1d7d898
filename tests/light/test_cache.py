import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from luxinverse import cache
from luxinverse.design.brief import Brief, Goal, Mount, Zone
from luxinverse.engine.optimize import optimize
from tests.rooms import generic, model_of, shoebox

BRIEF = Brief(
    catalogue=generic("panel_600"),
    quality="draft",
    mounts=(Mount(object="Ceiling"),),
    zones=(Zone(object="Floor", average=300, uniformity=0.4),),
    goal=Goal(layout="free", alternatives=1),
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LUXINVERSE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def run(brief=BRIEF, width=6.0):
    cache.forget()
    return optimize(model_of(shoebox(width)), brief)


def test_only_what_a_change_touches_is_redone(folder):
    def redone(*arguments):
        before = set(folder.glob("*"))
        run(*arguments)
        return {path.name.split("-")[0] for path in set(folder.glob("*")) - before}

    everything = redone()
    assert redone(replace(BRIEF, zones=(Zone(object="Floor", average=400, uniformity=0.5),))) == set()
    assert redone(replace(BRIEF, reflectance={"wall": 0.3})) == {"responses"}
    assert redone(replace(BRIEF, catalogue=generic("batwing"))) == {"photometry", "responses"}
    assert redone(replace(BRIEF, mounts=(Mount(object="Ceiling", drop=0.3),))) == {"shadows", "views", "responses"}
    assert redone(BRIEF, 6.01) == everything - {"photometry"}


def test_a_damaged_cache_is_named_and_changes_nothing(folder):
    first = run()
    for i, path in enumerate(folder.glob("*")):
        data = path.read_bytes()
        path.write_bytes(data[: len(data) // 2] if i % 2 else data[:200] + bytes(64) + data[264:])
    again = run()
    np.testing.assert_array_equal(again.best.zones[0].lux, first.best.zones[0].lux)
    assert any("damaged" in warning for warning in again.warnings)
    assert run().warnings == first.warnings


def test_a_cache_that_cannot_be_written_is_named(folder):
    folder.write_text("a file, not a folder")
    result = run()
    assert result.best.feasible
    assert any("cannot be written" in warning for warning in result.warnings)


def test_the_cache_keeps_to_its_size_and_to_its_own_files(folder, monkeypatch):
    monkeypatch.setattr(cache, "DISK_BYTES", 400_000)
    folder.mkdir()
    (folder / "mine.npz").write_bytes(bytes(500_000))
    for i in range(20):
        cache.cached("test", cache.digest(i), lambda: {"zeros": np.zeros(10_000)})
    assert sum(path.stat().st_size for path in folder.glob("test-*")) <= 400_000
    assert (folder / f"test-{cache.digest(19)}.npz").exists()
    assert (folder / "mine.npz").exists()


def test_two_processes_can_fill_one_cache_at_once(folder):
    code = "from tests.light.test_cache import run; result = run(); print(result.best.watts, result.warnings)"
    command, root = [sys.executable, "-c", code], Path(__file__).parents[2]
    both = [subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    printed = [each.communicate(timeout=300)[0].strip() for each in both]
    assert not list(folder.glob(".*")), "no half-written entry is left"
    after = run()
    assert printed == [f"{after.best.watts} {after.warnings}"] * 2
    assert not any("cache" in warning for warning in after.warnings)


def test_what_is_written_behind_is_there_at_the_end():
    arrays = {"columns": np.asfortranarray(np.arange(12.0).reshape(3, 4)), "one": np.array(3), "none": np.zeros((0, 3))}
    with cache.writing_behind():
        cache.store("test", cache.digest(1), arrays)
    cache.forget()
    found = cache.stored("test", cache.digest(1))
    assert found.keys() == arrays.keys()
    for name, array in found.items():
        np.testing.assert_array_equal(array, arrays[name], strict=True)
        assert array.flags.writeable
