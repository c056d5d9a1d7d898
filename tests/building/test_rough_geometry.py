"""Slivers, walls that nearly coincide and turned buildings give right shapes, and never a traceback."""

import ast
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import Polygon, affinity

from luxinverse.building import polygons
from luxinverse.engine.building.survey import list_rooms
from luxinverse.errors import InputError
from tests.building.plans import likeness, nameless, plan_of, solid, storey, upright
from tests.building.random_plans import random_building
from tests.rooms import moved

PACKAGE = Path(polygons.__file__).parent.parent
OVERLAYS = {"intersection", "difference", "symmetric_difference", "union"}
REFUSING = OVERLAYS | {"union_all", "intersection_all", "unary_union"}
HAIRS_M = (0, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-3)


def rough_boxes(random):
    """Some are slivers, which cross themselves, and many share a side but for a hair."""
    turn, shift = random.uniform(0, 360), random.choice([0, 1e2, 1e4])
    boxes = []
    for _ in range(12):
        sides = random.choice([1e-9, 1e-6, 1e-3, 0.1, 1, 2, 3, 4], 2)
        corners = random.integers(0, 5, 2) + sides * np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
        box = Polygon(corners + random.normal(0, random.choice(HAIRS_M), (4, 2)))
        boxes.append(affinity.translate(affinity.rotate(box, turn, (0, 0)), shift, shift))
    return boxes


@pytest.mark.parametrize("seed", range(40))
def test_combined_shapes_hold_the_points_that_their_parts_say(seed):
    random = np.random.default_rng(seed)
    boxes = rough_boxes(random)
    low, high = shapely.total_bounds(boxes).reshape(2, 2)
    points = random.uniform(low, high, (400, 2))
    edges = shapely.multilinestrings(shapely.get_exterior_ring(boxes))
    points = points[~shapely.dwithin(edges, shapely.points(points), 1e-3)]  # the coarsest mending moves edges so far
    within = np.array([shapely.contains_xy(one, *points.T) for one in boxes])
    first, second, in_first, in_second = polygons.union(boxes[:11]), boxes[11], within[:11].any(axis=0), within[11]
    for shape, expected in (
        (first, in_first),
        (polygons.overlap(first, second), in_first & in_second),
        (polygons.without(first, second), in_first & ~in_second),
        (polygons.intersection(first, second), in_first & in_second),
        (polygons.difference(second, first), in_second & ~in_first),
    ):
        assert np.array_equal(polygons.holds(shape, points), expected)
    assert polygons.holds(polygons.overlap(polygons.grown(first, 0.28), first), points[in_first]).all()
    assert shapely.area(shapely.polygons(polygons.triangles(first))).sum() == pytest.approx(first.area, abs=1e-6)


def test_an_outline_that_crosses_itself_is_mended():
    bow, square = Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), shapely.box(0, 0, 1, 2)
    with pytest.raises(shapely.errors.GEOSException):
        bow & square
    assert [polygons.overlap(bow, square).area, polygons.union([bow, square]).area] == pytest.approx([1, 3])
    assert shapely.area(polygons.difference(np.array([square, bow]), square)) == pytest.approx([0, 1])


def test_an_area_with_a_stray_line_is_taken_as_the_area():
    mixed = shapely.GeometryCollection([shapely.box(0, 0, 2, 2), shapely.LineString([(2, 0), (5, 0)])])
    assert polygons.without(mixed, shapely.box(1, 0, 9, 9)).area == pytest.approx(2)


def test_what_cannot_be_mended_is_an_error_for_the_user(monkeypatch):
    def refuse(*_, **__):
        raise shapely.errors.GEOSException("TopologyException")

    monkeypatch.setattr(shapely, "intersection", refuse)
    with pytest.raises(InputError, match="4 by 3 m in plan"):
        polygons.overlap(shapely.box(0, 0, 4, 1), shapely.box(0, 0, 1, 3))


@pytest.fixture
def raw_overlays(monkeypatch):
    """The lines of the package that call for one themselves. The source does not show which `a & b` is of shapes."""
    found = set()

    def watched(operation):
        def call(*shapes, **settings):
            frame = sys._getframe(1)
            while Path(shapely.__file__).parent in Path(frame.f_code.co_filename).parents:
                frame = frame.f_back
            if PACKAGE in (file := Path(frame.f_code.co_filename)).parents and file != Path(polygons.__file__):
                found.add((file.name, frame.f_lineno))
            return operation(*shapes, **settings)

        return call

    for name in OVERLAYS:
        monkeypatch.setattr(shapely, name, watched(getattr(shapely, name)))
    return found


@pytest.mark.parametrize("seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 60))])
def test_the_rooms_of_a_rough_turned_building_are_found(seed, raw_overlays):
    random = np.random.default_rng(seed)
    width, depth = random.uniform(3, 6, 2)
    rooms = [shapely.box(0, 0, width, depth), shapely.box(width + 0.2, 0, width + 4, depth + 2)]
    faces = storey(rooms, 0.0, 2.8)
    for room in rooms:
        for start, end in polygons.edges(room):  # each wall is there again, all but in the same place
            again = np.array([start, end]) + random.normal(0, random.choice(HAIRS_M), (2, 2))
            faces["wall"] += upright(shapely.LineString(again), 0, 2.8)
        x, _, _, y = room.bounds
        faces["wall"] += solid(Polygon([(x, y), (x + 2, y), (x + 2, y - random.choice(HAIRS_M[3:]))]), 0, 2.8)
        faces["wall"] += solid(shapely.Point(x + random.uniform(0.1, 0.8), 1).buffer(0.15, 6), 0, 2.8)
    move = moved({}, random.choice([1e-4, 45, random.uniform(0, 360)]), random.uniform(-1e4, 1e4, 3))[1]
    found = sorted(map(plan_of, list_rooms(nameless(faces, move=move))), key=lambda plan: plan.area)
    drawn = [Polygon(move(polygons.at_height(polygons.rings(room)[0], 0.0))[:, :2]) for room in rooms]
    assert len(found) == 2
    for plan in drawn:  # a column, with the gap behind it, takes up to 4 % of a room
        assert max(likeness(plan, one) for one in found) > 0.96
    assert not raw_overlays


@pytest.mark.parametrize("seed", [25, 32])
def test_walls_of_no_thickness_still_part_rooms_when_their_faces_miss_by_a_hair(seed):
    model, rooms, _ = random_building(seed)
    model.vertices = model.vertices + np.random.default_rng(seed).normal(0, 1e-5, model.vertices.shape)
    found = sorted(room.area_m2 for room in list_rooms(model))
    assert found == pytest.approx(sorted(room.plan.area for room in rooms), rel=0.03)  # less the slits for the walls


def test_shapes_are_combined_in_one_file_only():
    def is_raw(call):
        owner, name = ast.unparse(call.func.value), call.func.attr
        of_sets = "set" in owner or " & " in owner
        return name in REFUSING and owner != "polygons" and not of_sets

    raw = [
        f"{path.relative_to(PACKAGE)}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        if path != Path(polygons.__file__)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and is_raw(node)
    ]
    assert raw == [], "Use the functions of building/polygons.py, which GEOS cannot make fail"


@pytest.mark.slow
def test_a_real_frame_whose_offset_outline_crosses_itself_has_its_floors(shared):
    pytest.importorskip("bpy")
    pytest.importorskip("ifcopenshell")
    from benchmarks.rooms import read_building

    rooms = list_rooms(read_building(shared, "hhs"))
    assert {room.storey for room in rooms if room.area_m2 > 1000} == {"Level 1", "Level 2", "Level 3"}
