"""The worker as a real process: it gives the engine's answers, and no fault leaves it running."""

import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from rooms import lambertian, model_of, shoebox

from luxinverse.design.brief import Brief, Goal, Luminaire, Mount, Zone
from luxinverse.design.packing import unpack
from luxinverse.engine.calculate import calculate
from luxinverse.errors import GpuError, InputError, LuxinverseError
from luxinverse.progress import Progress
from luxinverse.steps import finish
from luxinverse.transport import hemicube
from luxinverse.worker import client

ROOM = model_of(shoebox(4, 3))
PLACED = Brief(
    zones=(Zone(object="Floor", average=300),), luminaires=(Luminaire(lambertian(), (2, 1, 2.7)),), quality="draft"
)
SEARCH = replace(PLACED, luminaires=(), mounts=(Mount(object="Ceiling"),), goal=Goal(layout="free"))


class Watcher(Progress):
    def __init__(self, on_report=lambda watcher: None):
        self.stages, self.best_watts, self.stop, self.on_report = [], None, False, on_report

    def report(self, stage, fraction, best_watts=None):
        self.stages.append(stage)
        self.best_watts = best_watts
        self.on_report(self)

    def stop_requested(self):
        return self.stop


class NearestTriangle:
    """A renderer without a GPU: each pixel's ray against each triangle."""

    def draw(self, corners, eyes, frames, size):
        seen = []
        for eye, frame in zip(eyes, frames, strict=True):
            along = hemicube.pixels(size)[0] @ frame @ np.linalg.inv(corners - eye)
            inside = (along >= -1e-9).all(axis=2)
            seen.append(np.where(inside.any(axis=0), (along.sum(axis=2) * inside).argmax(axis=0), -1))
        return np.array(seen, np.int32)


class NoDriver:
    def draw(self, corners, eyes, frames, size):
        raise GpuError("There is no graphics driver.")


@pytest.fixture(scope="module")
def worker():
    worker = client.Worker()
    yield worker
    worker.close()


def solve(worker, brief, progress=None, renderer=None):
    task, visibility = "calculate" if brief.luminaires else "optimize", "gpu" if renderer else "cpu"
    return unpack(finish(worker.solve(task, ROOM, brief, visibility, progress or Progress(), renderer)))


def has_ended(pid):
    for _ in range(600):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
        if state.strip()[:1] in ("", "Z"):
            return True
        time.sleep(0.05)
    return False


def test_one_process_gives_the_engines_answers_job_after_job(worker):
    watcher = Watcher()
    result, pid = solve(worker, PLACED, watcher), worker.pid
    assert result.best.zones[0].lux == pytest.approx(calculate(ROOM, PLACED).best.zones[0].lux)
    assert len(set(watcher.stages)) > 2
    assert solve(worker, SEARCH, watcher).best.feasible
    assert watcher.best_watts > 0
    assert worker.pid == pid


def test_hemi_cubes_are_drawn_by_the_caller(worker):
    drawn = solve(worker, PLACED, renderer=NearestTriangle())
    assert drawn.visibility == "gpu"
    assert drawn.best.zones[0].lux == pytest.approx(solve(worker, PLACED).best.zones[0].lux, rel=0.01)


def test_a_stop_gives_the_best_design_yet_and_does_not_carry_over(worker):
    watcher = Watcher(lambda watcher: setattr(watcher, "stop", watcher.best_watts is not None))
    result = solve(worker, replace(SEARCH, goal=Goal(layout="free", max_types=3)), watcher)
    assert result.stopped
    assert result.best.feasible
    assert not solve(worker, SEARCH).stopped


def test_errors_keep_their_kind_and_end_the_process(worker):
    with pytest.raises(GpuError, match="no graphics driver"):
        solve(worker, replace(PLACED, luminaires=(Luminaire(lambertian(), (1, 1, 2)),)), renderer=NoDriver())
    assert worker.pid is None
    with pytest.raises(InputError, match="Flor"):
        solve(worker, replace(PLACED, zones=(Zone(object="Flor"),)))
    assert worker.pid is None


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
def test_a_dying_process_is_named_and_replaced(worker):
    watcher = Watcher(lambda _: worker.pid and os.kill(worker.pid, signal.SIGKILL))
    with pytest.raises(LuxinverseError, match="was killed"):
        solve(worker, SEARCH, watcher)
    assert solve(worker, PLACED).best.zones[0].average > 0


@pytest.mark.skipif(sys.platform == "win32", reason="uses ps")
def test_an_abandoned_job_and_an_old_process_are_ended(worker, monkeypatch):
    steps = worker.solve("optimize", ROOM, SEARCH, "cpu", Progress(), None)
    next(steps)
    pid = worker.pid
    steps.close()
    assert has_ended(pid)
    finish(worker.list_catalogue([]))
    pid = worker.pid
    monkeypatch.setattr(client, "IDLE_SECONDS", 0)
    finish(worker.list_catalogue([]))
    assert has_ended(pid)


@pytest.mark.skipif(sys.platform == "win32", reason="uses ps")
def test_the_process_ends_with_a_parent_that_crashes():
    code = (
        "import os; from luxinverse import steps; from luxinverse.worker import client; worker = client.Worker();"
        "steps.finish(worker.list_catalogue([])); print(worker.pid, flush=True); os._exit(0)"
    )
    pid = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent.parent, timeout=120)
    assert has_ended(int(pid))


def test_a_python_that_cannot_start_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no python"))
    with pytest.raises(LuxinverseError, match=r"Cannot start.*no python"):
        finish(client.Worker().list_catalogue([]))
