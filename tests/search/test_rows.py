"""Designs that can be built: rows, modules, aiming, glare and alternatives."""

from dataclasses import replace

import numpy as np
import pytest
from asking import OFFICE, ask, bill, footprints, overlaps, positions
from scipy.spatial.distance import pdist

from luxinverse.design.brief import Brief, Luminaire, Mount, Zone
from luxinverse.design.measure.ugr_table import position_index
from luxinverse.engine.calculate import calculate
from luxinverse.photometry.catalogue import read_product
from tests.rooms import box, generic, isotropic, l_shape, lambertian, lux_of, model_of, moved, points_zone, shoebox


def lines_of(places):
    """The coordinates of the rows along each axis, which must be evenly spaced."""
    lines = [np.unique(np.round(column, 3)) for column in places[:, :2].T]
    for steps in map(np.diff, lines):
        assert np.allclose(steps / steps.min(initial=1e9), np.round(steps / steps.min(initial=1e9)), atol=0.01)
    return lines


def test_a_rectangle_gets_a_full_centred_array_of_one_type():
    design = ask(room=shoebox(9.6, 6)).best
    across, down = lines_of(positions(design))
    assert design.feasible
    assert len(design.luminaires) == len(across) * len(down)
    assert positions(design).mean(axis=0) == pytest.approx((4.8, 3, 2.78), abs=0.02)
    assert len(bill(design)) == len({one.c0 for one in design.luminaires}) == 1


def test_rows_follow_a_turned_room():
    room, _ = moved(shoebox(), 30, (100, 50, 0))
    design, back = ask(room=room).best, moved({}, -30)[1]
    across, down = lines_of(back(positions(design) - (100, 50, 0)))
    assert len(design.luminaires) == len(across) * len(down)
    assert np.abs(back(design.luminaires[0].c0)).max() == pytest.approx(1)
    assert design.watts == ask().best.watts


def test_rows_snap_to_ceiling_tiles():
    design = ask(room=shoebox(7.2, 4.8), mount={"module": 0.6}).best
    tiles = positions(design)[:, :2] / 0.6 - 0.5
    assert design.feasible
    np.testing.assert_allclose(tiles, np.round(tiles), atol=1e-4)


def test_an_l_shape_with_a_column():
    room = {**l_shape(), "Column": ("wall", box((1.8, 1.8, 0), (2.3, 2.3, 2.8)))}
    design = ask(room=room).best
    x, y, _ = positions(design).T
    for across, along in (x, y), (y, x):  # each leg carries on the rows of the corner
        assert set(np.round(across[along > 4], 3)) <= set(np.round(across[along < 4], 3))
    assert design.feasible
    assert not ((x > 4) & (y > 4) | (abs(x - 2.05) < 0.3) & (abs(y - 2.05) < 0.3)).any()


def test_rows_are_centred_between_walls_not_on_a_slab_that_runs_past_them():
    room = {**shoebox(), "Ceiling": ("ceiling", box((-2, -0.3, 2.8), (6.3, 4.3, 3.05)))}
    assert positions(ask(room=room).best).mean(axis=0) == pytest.approx((3, 2, 2.78), abs=0.02)


def test_two_rooms_get_rows_of_their_own():
    other = {f"{name} 2": value for name, value in moved(shoebox(4, 4), shift=(7, 0, 0))[0].items()}
    mounts = Mount(object="Ceiling"), Mount(object="Ceiling 2")
    zones = Zone(object="Floor", **OFFICE), Zone(object="Floor 2", average=150)
    design = ask(room={**shoebox(), **other}, settings={"mounts": mounts, "zones": zones}, max_types=2).best
    assert design.feasible
    assert design.zones[0].average < 600 and design.zones[1].average < 230
    lines_of(positions(design)[positions(design)[:, 0] < 6])


def test_rows_leave_room_for_a_locked_luminaire():
    own = Luminaire(read_product(generic("panel_600")[0]), (3.0, 2.0, 2.78))
    design = ask(settings={"luminaires": (own,)}).best
    assert design.feasible
    assert overlaps(design) == 0


def test_a_sloped_ceiling_carries_rows():
    room = shoebox()
    for _, polygons in room.values():
        for polygon in polygons:
            polygon[:, 2] *= 1 + polygon[:, 0] / 12
    design = ask(room=room).best
    x, _, z = positions(design).T
    assert design.feasible
    np.testing.assert_allclose(2.8 * (1 + x / 12) - z, 0.0205, atol=1e-3)
    assert design.luminaires[0].aim == pytest.approx((0.2272, 0, -0.9738), abs=1e-3)


@pytest.mark.parametrize("layout", ["free", "grid"])
def test_track_spots_are_aimed_at_a_picture(layout):
    picture = [(2.3, 3.98, 1.1), (3.7, 3.98, 1.1), (3.7, 3.98, 1.9), (2.3, 3.98, 1.9)]
    room = {**shoebox(), "Picture": ("wood", [picture]), "Track": ("wall", box((1, 2.78, 2.76), (5, 2.82, 2.8)))}
    mount = {"object": "Track", "facing": "down", "spacing": 0.25, "tilt": 60, "rotations": (0,)}
    limits = {"object": "Picture", "average": 300, "uniformity": 0.5}
    design = ask(limits, room, mount, {"catalogue": generic("spot")}, layout=layout, max_luminaires=6).best
    aims = np.array([one.aim for one in design.luminaires])
    assert design.feasible
    assert design.watts < 30
    assert (aims[:, 1] > 0.4).all() and (aims[:, 2] <= -0.5 + 1e-9).all()
    np.testing.assert_allclose(positions(design)[:, 1], 2.8, atol=0.02)


@pytest.mark.parametrize("aim", [None, (0, 0, -1)])
def test_wall_mounts(aim):
    mount = {"object": "Walls", "within": ((0, -1, 2.2), (6, 0.1, 2.6)), "aim": aim, "drop": 0.15, "rotations": (0,)}
    design = ask({"average": 150}, mount=mount, settings={"catalogue": generic("downlight", "washer")}).best
    assert design.feasible
    assert np.isclose(positions(design)[:, 1], 0.15).all()
    assert {one.aim for one in design.luminaires} == {aim or (0, 1, 0)}


@pytest.mark.parametrize("layout", ["free", "grid"])
@pytest.mark.parametrize("method", ["table", "observers", "both"])
def test_glare_is_kept_within_its_limit(layout, method):
    room, settings = shoebox(8, 6), {"catalogue": generic("opal", "louvre")}
    (zone,) = ask({**OFFICE, "ugr": 16, "ugr_method": method}, room, settings=settings, layout=layout).best.zones
    judged = {check.limit for check in zone.checks if check.limit.startswith("ugr")}
    assert all(check.met for check in zone.checks)
    assert judged == {f"ugr_{name}" for name in ("table", "observers") if method in (name, "both")}
    assert zone.ugr == max(getattr(zone, limit) for limit in judged) <= 16


def test_a_catalogue_that_glares_fails_by_name():
    design = ask({**OFFICE, "ugr": 13}, settings={"catalogue": generic("opal")}).best
    assert design.luminaires and not design.feasible
    assert any("UGR (table)" in warning for warning in design.warnings)
    assert any("low-glare" in warning for warning in design.warnings)


def test_observers_ugr_follows_the_formula():
    model, panel = model_of(shoebox()), lambertian(size=(0.6, 0.6, 0.0))
    zone = points_zone([(1, 2, 0.8)], ugr=19)
    (result,) = calculate(model, Brief(zones=(zone,), luminaires=(Luminaire(panel, (4, 2, 2.78)),))).best.zones
    eye, ahead, up = points_zone([(1, 2, 1.2)], (1, 0, 0)), 3, 1.58
    black = model_of(shoebox(), {"floor": 0, "wall": 0, "ceiling": 0})
    total, direct = (lux_of(room, [(panel, (4, 2, 2.78))], eye)[0][0] for room in (model, black))
    solid_angle = 0.36 * up / np.hypot(ahead, up) ** 3
    glare = (1000 / 0.36) ** 2 * solid_angle / position_index(ahead, 0, up) ** 2
    assert result.ugr_observers == pytest.approx(8 * np.log10(0.25 * np.pi / (total - direct) * glare), abs=0.05)


def test_wall_ceiling_and_cylindrical_figures():
    model, lamps = (
        model_of({**shoebox(), "Cupboard": ("wall", box((5.9, 1, 0), (6, 1.2, 1)))}),
        [(isotropic(), (3, 2, 2.0))],
    )
    zone = Zone(object="Floor", border=0, spacing=0.5, wall=1, ceiling=1, cylindrical=1)
    brief = Brief(zones=(zone,), luminaires=(Luminaire(*lamps[0]),), maintenance_factor=1)
    (result,) = calculate(model, brief).best.zones
    figures = {check.limit: check.value for check in result.checks}
    turns = np.arange(8) * np.pi / 4
    upright = [points_zone(result.points + np.array([0, 0, 0.4]), (np.cos(a), np.sin(a), 0)) for a in turns]
    surfaces = (
        replace(zone, object=name, spacing=0.2, wall=None, ceiling=None, cylindrical=None)
        for name in ("Walls", "Ceiling")
    )
    walls, ceiling, *planes = lux_of(model, lamps, *surfaces, *upright)
    assert figures == pytest.approx(
        {"wall": walls.mean(), "ceiling": ceiling.mean(), "cylindrical": np.mean(planes)}, rel=0.03
    )


def test_the_search_meets_wall_ceiling_and_cylindrical_limits():
    plain, more = ask().best, ask({**OFFICE, "wall": 250, "ceiling": 110, "cylindrical": 220}).best
    assert more.feasible
    assert len(more.zones[0].checks) == 5
    assert more.watts > plain.watts


@pytest.mark.parametrize("layout", ["free", "grid"])
def test_alternatives_really_differ(layout):
    result = ask(room=shoebox(8, 6), settings={"catalogue": ()}, alternatives=5, layout=layout)
    best, by_label = result.best, {design.label: design for design in result.designs}
    fewest = min(result.designs, key=lambda design: len(design.luminaires))
    evenest = max(result.designs, key=lambda design: design.zones[0].uniformity)
    assert 4 <= len(result.designs) <= 5
    assert all(design.feasible and design.watts >= best.watts for design in result.designs)
    assert (fewest is best or "Fewest" in fewest.label) and len(fewest.luminaires) <= 5
    assert "ost even" in evenest.label and evenest.zones[0].uniformity > best.zones[0].uniformity + 0.03
    assert not set(bill(by_label["Other products"])) & set(bill(best))


def test_both_slopes_of_a_pitched_roof_get_rows():
    floor, _, *walls = box((0, 0, 0), (8, 6, 2.6))
    slopes = [[(0, y, 2.6), (8, y, 2.6), (8, 3, 4), (0, 3, 4)] for y in (0, 6)]
    gables = [[(x, 0, 2.6), (x, 6, 2.6), (x, 3, 4)] for x in (0, 8)]
    room = {"Floor": ("floor", [floor]), "Ceiling": ("ceiling", slopes), "Walls": ("wall", walls + gables)}
    x, y, _ = positions(ask({"average": 200, "uniformity": 0.6}, room).best).T
    assert sorted(x[y < 3]) == pytest.approx(sorted(x[y > 3]))


def test_a_mounts_spacing_does_not_bind_rows_or_their_bound():
    close, wide = (ask({"average": 300}, mount={"spacing": spacing}) for spacing in (0.6, 3))
    assert (wide.best.watts, wide.lower_bound_watts) == (close.best.watts, close.lower_bound_watts)


def test_two_storeys_in_one_object():
    slabs = [face for z in (-0.2, 2.8, 5.9) for face in box((-0.2, -0.2, z), (6.2, 4.2, z + 0.2 + 0.1 * (z > 0)))]
    room = {"House": ("wall", slabs + box((0, 0, -0.1), (6, 4, 6))[2:])}
    design = ask({"object": "House", "facing": "up", "average": 300}, room, {"object": "House", "facing": "down"}).best
    assert design.feasible
    assert set(positions(design)[:, 2]) == {2.78, 5.88}
    assert set(design.zones[0].points[:, 2]) == {0.8, 3.9}


def test_a_whole_room_as_mount_means_its_ceiling_and_as_zone_is_warned_of():
    room = {"Cube": ("wall", box((0, 0, 0), (5, 4, 3)))}
    result = ask({"object": "Cube", "average": 200}, room, {"object": "Cube"})
    assert set(positions(result.best)[:, 2]) == {2.98}
    assert any("takes in the walls and ceiling" in warning for warning in result.warnings)


def test_luminaires_do_not_hang_across_a_skylight():
    frame = [((0, 0), (2, 4)), ((4, 0), (6, 4)), ((2, 0), (4, 1.3)), ((2, 2.7), (4, 4))]
    room = {**shoebox(), "Ceiling": ("ceiling", [box((*low, 0), (*high, 2.8))[1] for low, high in frame])}
    for layout in "free", "grid":
        lower, upper = footprints(ask(room=room, settings={"catalogue": generic("panel_1200")}, layout=layout).best)
        assert not ((lower < (3.98, 2.68)) & (upper > (2.02, 1.32))).all(axis=1).any()


def test_slanted_battens_may_stand_closer_than_their_length():
    design = ask({"average": 1200}, mount={"rotations": (45,)}, settings={"catalogue": generic("linear_opal")[:1]}).best
    assert design.feasible
    assert pdist(positions(design)).min() < 0.8


def test_washers_stand_in_one_row_and_face_their_wall():
    limits = {"object": "Walls", "within": ((0.1, -0.1, 0.5), (5.9, 0.1, 2.3)), "average": 300, "uniformity": 0.4}
    design = ask(limits, mount={"rotations": (0, 90, 180, 270)}, settings={"catalogue": generic("washer")}).best
    (y,) = set(positions(design)[:, 1])
    assert design.feasible
    assert 0.3 < y < 1.7
    assert np.cross(design.luminaires[0].c0, design.luminaires[0].aim) == pytest.approx((0, -1, 0))


def test_a_module_that_stands_in_the_way_is_named():
    design = ask({"average": 500, "uniformity": 0.95}, mount={"module": 2.4}).best
    assert not design.feasible
    assert any("ceiling module of 2.4 m" in warning for warning in design.warnings)


def test_a_board_gets_a_row_of_its_own_from_the_same_ceiling():
    room = shoebox(9, 7, 3) | {"Board": ("wall", box((0, 1.7, 0.9), (0.03, 5.3, 2.1)))}
    zones = Zone(object="Floor", **OFFICE), Zone(object="Board", average=500, uniformity=0.7)
    design = ask(room=room, settings={"zones": zones}).best
    assert design.feasible
    assert design.zones[0].average < 1.4 * 500
    assert not overlaps(design)


def test_a_slab_that_runs_past_the_walls_is_measured_in_the_room_alone():
    room = l_shape() | {"Floor": ("floor", box((0, 0, -0.3), (9, 8, 0)))}
    design = ask({**OFFICE, "border": 0.5}, room=room).best
    assert design.feasible
    assert not (design.zones[0].points[:, :2] > 4).all(axis=1).any()


def test_a_board_s_row_takes_whole_tiles():
    room = shoebox(9, 7, 3) | {"Board": ("wall", box((0, 1.7, 0.9), (0.03, 5.3, 2.1)))}
    zones = Zone(object="Floor", **OFFICE), Zone(object="Board", preset="board", average=400, uniformity=0.6)
    mount = {"module": 0.6, "module_origin": (0.25, 0.2)}
    design = ask(room=room, mount=mount, settings={"zones": zones, "catalogue": generic("panel_600")}).best
    tiles = (positions(design)[:, :2] - (0.55, 0.5)) / 0.6
    assert design.feasible
    np.testing.assert_allclose(tiles, np.round(tiles), atol=1e-3)


def test_where_only_glare_fails_the_closest_design_gives_the_light_and_the_advice_names_the_filter():
    limits, mount = {**OFFICE, "ugr": 12}, {"kinds": ("linear",)}
    design = ask(limits, mount=mount, settings={"catalogue": generic("batwing", "louvre")}).best
    assert {check.limit for check in design.zones[0].checks if not check.met} == {"ugr_table", "ugr_observers"}
    assert design.warnings[-1].startswith("What would help: add low-glare")
    assert "easing the mount's kinds" in design.warnings[-1]


def test_a_room_that_is_flooded_for_its_uniformity_is_warned_of():
    design = ask({"average": 100, "uniformity": 0.8}, settings={"catalogue": generic("louvre_600_4800")}).best
    assert design.feasible
    assert any("times the light that it needs" in warning for warning in design.warnings)
