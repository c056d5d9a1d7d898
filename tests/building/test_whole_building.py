"""Many rooms as one design: copies, one range of products, executors, stopping and edits."""

import os
import signal
import threading
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from shapely import box as rect

from luxinverse import children, compiled, optimize, wire
from luxinverse.building.air import Air
from luxinverse.building.floors import Floors
from luxinverse.design.brief import RoomRule, brief_for_rooms
from luxinverse.engine.building import designer
from luxinverse.engine.building.project import Project
from luxinverse.engine.building.survey import surveyed
from luxinverse.engine.jobs import processes
from luxinverse.engine.room.design import unmeasured
from luxinverse.errors import InputError
from luxinverse.geometry.prepare import prepare_geometry
from luxinverse.photometry.catalogue import load_catalogue
from luxinverse.photometry.ies_writer import write_ies
from luxinverse.progress import Progress
from tests.building.plans import flight, level, nameless, storey
from tests.building.test_unusable_spaces import space
from tests.rooms import box, generic

# Two offices that are the same, one of them turned, then a larger one, a toilet and a corridor.
PLANS = [rect(0, 0, 3, 4), rect(3.2, 0, 7.2, 3), rect(7.4, 0, 12.4, 4), rect(12.6, 0, 14.2, 2), rect(0, 4.2, 12, 6)]
RANGE = generic("louvre", "generic_downlight_low-glare_", "generic_downlight_opal_")
USES = ["office", "office", "office", "toilet", "corridor"]


def building(*more):
    return nameless(storey(PLANS), *more)


def asking(catalogue=RANGE, **goal):
    named = [
        RoomRule(at=(*plan.centroid.coords[0], 1.0), preset=use, rename=f"R{i}")
        for i, (plan, use) in enumerate(zip(PLANS, USES, strict=True))
    ]
    brief = brief_for_rooms(catalogue=catalogue)
    return replace(brief, rooms=tuple(named), quality="draft", goal=replace(brief.goal, **{"alternatives": 1, **goal}))


def bill(result, room=None):
    return sorted(
        (one.room, one.product.file, tuple(np.round(one.position, 4)))
        for one in result.best.luminaires
        if room in (None, one.room)
    )


def files(result):
    return {one.product.file for one in result.best.luminaires}


class Counting(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(1)
        self.requests = 0

    def submit(self, *call):
        self.requests += 1
        return super().submit(*call)


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("LUXINVERSE_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="module")
def lit():
    return optimize(building(), asking())


def test_a_turned_room_gets_a_copy_of_its_twin_s_layout(lit):
    assert lit.best.feasible
    assert [set(pair) for pair in lit.same_as.items()] == [{"R0", "R1"}]
    first, second = (np.array([place[:2] for *_, place in bill(lit, name)]) for name in ("R0", "R1"))
    offsets = [sorted(np.round(np.abs(one), 3).tolist()) for one in (first - (1.5, 2), (second - (5.2, 1.5))[:, ::-1])]
    assert offsets[0] == offsets[1]


def test_the_design_does_not_depend_on_the_number_of_cores(lit, empty_cache, monkeypatch):
    monkeypatch.setattr(compiled, "CORES", 1)
    assert bill(optimize(building(), asking())) == bill(lit)


def test_a_dask_cluster_gives_the_same_design(lit, empty_cache):
    from distributed import Client, LocalCluster

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        assert bill(optimize(building(), asking(), executor=client.get_executor())) == bill(lit)


def test_after_an_edit_only_that_room_is_solved_again(lit):
    with Counting() as executor:
        assert bill(optimize(building(), asking(), executor=executor)) == bill(lit)
        assert executor.requests == 0
        edited = optimize(building({"furniture": box((9, 1, 0), (10.6, 1.8, 0.72))}), asking(), executor=executor)
    assert 1 <= executor.requests <= 2  # its estimate and its design
    assert [one for one in bill(edited) if one[0] != "R2"] == [one for one in bill(lit) if one[0] != "R2"]


def test_fewer_products_for_the_building_cost_more_and_the_result_says_how_much():
    one, lit = (optimize(building(), replace(asking(max_building_types=most), standard="basic")) for most in (1, 6))
    assert one.best.feasible
    assert len(files(one)) == 1 < len(files(lit))
    assert one.best.cost > lit.best.cost
    assert any("share one range" in note and "% more cost" in note for note in one.notes)


def test_a_room_type_keeps_the_product_that_was_fixed_for_it():
    (file,) = generic("downlight_opal_1500")
    result = optimize(building(), replace(asking(), product_for={"corridor": file}))
    assert result.best.feasible
    assert {name for _, name, _ in bill(result, "R4")} == {file}


def test_a_building_has_one_colour_temperature(tmp_path):
    """Each room's cheapest product is of another colour."""
    for number, product in enumerate(load_catalogue(RANGE).products):
        for cct in 3000, 4000:
            cheap = (cct == 3000) == (product.kind == "downlight")
            other = replace(
                product, name=f"{product.name} {cct}K", cct=cct, watts=product.watts * (1 if cheap else 1.1)
            )
            (tmp_path / f"{number}_{cct}.ies").write_text(write_ies(other))
    result = optimize(building(), replace(asking((str(tmp_path),)), standard="basic"))
    assert result.best.feasible
    assert {one.product.kind for one in result.best.luminaires} == {"panel", "downlight"}
    assert {one.product.cct for one in result.best.luminaires} in ({3000}, {4000})


def test_alternatives_trade_watts_against_count():
    best, *others = optimize(building(), asking((), alternatives=5)).designs
    assert others
    for other in others:
        assert other.feasible
        assert other.watts < best.watts or len(other.luminaires) < len(best.luminaires)


def test_a_room_that_fails_in_an_alternative_keeps_the_best_design(monkeypatch):
    run, refused = Project.run, []

    def failing(project, works, span, *more, **settings):
        results = run(project, works, span, *more, **settings)
        if span.doing.startswith('Trying "') and not refused:
            refused.extend(list(works)[:1])
        for cutout in (one for one in refused if one in works and works[one].task == "design"):
            results[cutout] = unmeasured(project.brief, cutout.suite.areas, [], "It fails with that family.")
        return results

    monkeypatch.setattr(Project, "run", failing)
    monkeypatch.setattr(designer, "_WORTH_OFFERING", 2.0)  # so that every alternative is tried and offered
    best, other, *_ = optimize(building(), asking((), alternatives=5)).designs
    name = refused[0].suite.rooms[0].name
    kept, in_the_best = (
        [(one.product.file, one.position) for one in own.luminaires if one.room == name] for own in (other, best)
    )
    assert other.feasible
    assert kept == in_the_best != []


def test_stopping_keeps_the_finished_rooms_and_passes_no_other(empty_cache):
    class Impatient(Progress):
        def __init__(self):
            self.finished, self.stages = [], []

        def report(self, stage, fraction, best_watts=None):
            self.stages.append(stage)

        def room_finished(self, name, feasible, luminaires):
            self.finished.append(name)

        def stop_requested(self):
            return bool(self.finished)

    result = optimize(building(), asking(), progress=(progress := Impatient()))
    assert result.stopped
    assert not result.best.feasible
    assert {room.name for room in result.rooms if result.best.verdict(room.name)} == set(progress.finished)
    assert any("of 5 rooms" in stage for stage in progress.stages)


own_processes = pytest.mark.skipif(
    compiled.CORES < 2 or os.name != "posix", reason="needs processes of its own to kill"
)


def kill_workers(monkeypatch, is_doomed):
    """Each that is about to be sent a request of which this is true."""
    send, once = wire.write, threading.Lock()

    def killing(pipe, kind, order, *products):
        with once:
            if is_doomed(order):
                os.kill(pool[0]._own.process.pid, signal.SIGKILL)
        return send(pipe, kind, order, *products)

    pool, start = [], processes.Processes.__init__
    monkeypatch.setattr(processes.Processes, "__init__", lambda self, count: (start(self, count), pool.append(self))[0])
    monkeypatch.setattr(wire, "write", killing)


@own_processes
def test_workers_that_were_started_ahead_end_with_a_brief_that_is_refused(monkeypatch):
    started, start = [], children.start
    monkeypatch.setattr(children, "start", lambda *call, **names: started.append(start(*call, **names)) or started[-1])
    model = replace(building(), spaces=[space("Shaft", plan) for plan in PLANS])
    with pytest.raises(InputError, match="is to be lit"):
        optimize(model, brief_for_rooms(catalogue=RANGE))
    assert started
    assert all(child.poll() is not None for child in started)


def essence(result):
    return bill(result), result.best.cost, result.warnings


@own_processes
def test_a_lost_worker_changes_no_design(lit, empty_cache, monkeypatch):
    tasks = [b'"estimate"', b'"design"']
    kill_workers(monkeypatch, lambda order: bool(tasks) and tasks[0] in order and tasks.pop(0))
    assert essence(optimize(building(), asking())) == essence(lit)
    assert not tasks


@pytest.mark.slow
@own_processes
def test_a_room_that_kills_every_process_costs_only_that_room(empty_cache, monkeypatch):
    kill_workers(monkeypatch, lambda order: b'"R3"' in order and b'"R0"' not in order)
    result = optimize(building(), asking())
    assert [room.name for room in result.rooms if not result.best.verdict(room.name)] == ["R3"]
    assert any("R3" in warning and "Its process" in warning for warning in result.best.warnings)


class Failing(ThreadPoolExecutor):
    """It loses its first requests, and may then take no more."""

    def __init__(self, losses, breaks):
        super().__init__(1)
        self.losses, self.breaks = losses, breaks

    def submit(self, function, *data):
        self.losses -= 1
        if self.losses >= 0:
            (lost := Future()).set_exception(BrokenExecutor("a worker died"))
            return lost
        if self.breaks:
            raise BrokenExecutor("a worker died")
        return super().submit(function, *data)


@pytest.mark.slow
@pytest.mark.parametrize(("losses", "breaks"), [(2, False), (1, True)])
def test_nor_does_a_worker_that_the_caller_s_executor_loses(lit, empty_cache, losses, breaks):
    with Failing(losses, breaks) as executor:
        assert essence(optimize(building(), asking(), executor=executor)) == essence(lit)


def test_no_luminaire_is_fixed_to_a_duct():
    model = nameless(storey([rect(0, 0, 12, 6)], height=4), {"wall": box((0, 4, 3), (12, 4.6, 3.4))})
    design = optimize(model, replace(asking(()), rooms=(RoomRule(preset="workshop"),))).best
    assert design.feasible
    assert min(one.position[2] for one in design.luminaires) > 3.5
    assert {one.product.kind for one in design.luminaires} <= {"linear", "high_bay"}


def test_rooms_that_the_user_names_as_a_home_s_get_home_presets_and_downlights():
    names = ["Bedroom", "Kitchen", "Living room", "Bathroom", "Hall"]
    rules = [replace(rule, preset=None, rename=name) for rule, name in zip(asking().rooms, names, strict=True)]
    result = optimize(building(), replace(asking(()), rooms=tuple(rules)))
    assert result.best.feasible
    assert {room.name: room.preset for room in result.rooms}["Kitchen"] == "home_kitchen"
    assert {one.product.kind for one in result.best.luminaires if one.layer == "general"} == {"downlight"}
    assert {one.product.cct for one in result.best.luminaires} == {2700}


def test_a_raked_floor_is_lit_and_judged_with_its_room():
    hall = storey([rect(0, 0, 14, 8)], height=5, sheets=True)
    hall["floor"] = level(rect(0, 0, 4, 8), 0) + level(rect(4, 0, 14, 8), lambda x, y: 0.15 * (x - 4))
    design = optimize(nameless(hall), replace(asking(), rooms=(RoomRule(preset="lecture_hall"),))).best
    assert design.feasible
    assert design.zones[1].points[:, 0].max() > 12.5
    assert design.zones[1].average >= 500
    assert max(one.position[0] for one in design.luminaires) > 12


def test_a_room_s_air_is_the_same_when_it_is_handed_to_a_job_with_other_axes():
    def turned(points):
        return points @ np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]]) + (130, -45, 7)

    hall = storey([rect(0, 0, 7, 3)], height=5.0), {"stairs": flight(1, 0, 1.2, 10, 0.18)}
    found = surveyed(nameless(*hall, move=turned), brief_for_rooms()).building
    (room,) = found.rooms
    other = Floors(prepare_geometry(nameless(*hall, {"shed": box((-90, 0, -30), (-50, 60, -20))}, move=turned)))
    own, handed = Air.of(other, room), Air.of(other, room)
    handed.adopt(found.air(room).surveyed)
    assert len(own.treads) >= 9 and [one.z for one in handed.treads] == pytest.approx([one.z for one in own.treads])
    for theirs, ours in (handed.free, own.free), (handed.under_stairs, own.under_stairs):
        assert theirs.symmetric_difference(ours).area < 0.01  # shapes are simplified to a millimetre
