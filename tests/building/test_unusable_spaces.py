"""Spaces that overlap or have no shape, models of spaces alone, and solids that are only there for shade."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import box

from luxinverse.design.brief import brief_for_rooms
from luxinverse.design.finding import texts
from luxinverse.engine.building.survey import surveyed
from luxinverse.geometry.model import Model, Space, Unshaped
from tests.building.plans import nameless, solid, storey

ROW = [box(0, 0, 4, 3), box(4.2, 0, 7.2, 3), box(7.4, 0, 9.4, 3)]  # 12, 9 and 6 m²


def triangles(faces):
    return np.array([face[[0, i, i + 1]] for face in faces for i in range(1, len(face) - 1)])


def space(name, plan, low=0.0, high=2.8, **more):
    return Space(name, name, triangles(solid(plan, low, high)), **more)


def survey(model, *spaces, **more):
    found = surveyed(replace(model, spaces=list(spaces), **more), brief_for_rooms())
    return {room.name: round(room.area_m2, 1) for room in found.building.rooms}, " ".join(texts(found.findings))


@pytest.fixture(scope="module")
def row():
    return nameless(storey(ROW))


def test_a_flat_gives_way_to_its_rooms_and_the_walls_give_the_rest(row):
    rooms, said = survey(row, space("Flat", box(-0.2, -0.2, 9.6, 3.2)), space("Office", ROW[0]))
    assert sorted(rooms.values()) == [6, 9, 12] and rooms["Office"] == 12 and "Flat" not in rooms
    assert '"Flat" overlaps "Office", so it was left out' in said


def test_of_two_spaces_in_one_place_that_with_a_telling_name_stays(row):
    for order in (1, -1):
        assert survey(row, *[space("Q7", ROW[0]), space("Office", ROW[0])][::order])[0] == {"Office": 12}


def test_a_space_that_reaches_through_a_wall_is_cut_back_though_it_is_the_smaller(row):
    rooms, said = survey(row, space("Office", ROW[0]), space("Store", box(3.3, 0, 7.2, 3)))
    assert rooms == {"Office": 12, "Store": 9.6} and '"Store" overlaps "Office", so it was cut back' in said


def test_a_hall_keeps_the_floor_around_a_space_in_it_and_takes_in_its_parking_bays():
    hall, corner = nameless(storey([plan := box(0, 0, 12, 8)])), box(0, 0, 2.5, 5)
    assert survey(hall, space("Hall", plan), space("Desk", corner))[0] == {"Hall": 83.5, "Desk": 12.5}
    assert survey(hall, space("Garage", plan), space("P1", corner, is_bay=True)) == ({"Garage": 96}, "")


def test_spaces_that_share_a_wall_or_stand_on_one_another_do_not_overlap(row):
    shared = space("Office", box(-0.2, -0.2, 4.2, 3.2)), space("Store", box(4, -0.2, 7.4, 3.2))
    rooms, said = survey(row, *shared, space("Crawl space", ROW[0], -1.0, -0.25))
    assert len(rooms) == 3 and "overlaps" not in said


def test_the_last_space_with_no_shape_takes_the_last_room(row):
    drawn = space("Office", ROW[0]), space("Store", ROW[2])
    rooms, said = survey(row, *drawn, unshaped=[Unshaped("x", "Kitchen", illuminance=400)])
    assert rooms == {"Office": 12, "Kitchen": 9, "Store": 6} and 'the walls give: "Kitchen"' in said
    assert survey(row, *drawn)[0] == {"Office": 12, "Store": 6}


def test_rooms_are_numbered_where_nothing_tells_which_space_is_which(row):
    rooms, said = survey(row, space("Office", ROW[0]), unshaped=[Unshaped("x", "Kitchen"), Unshaped("y", "WC")])
    assert rooms == {"Office": 12, "Room 1.01": 9, "Room 1.02": 6} and 'each is: "Kitchen", "WC"' in said


def test_spaces_alone_stand_in_for_all_their_faces_but_those_that_they_share():
    none = np.zeros(0, np.int32)
    drawn = [space("Office", ROW[0]), space("Lobby", box(4, 0, 6, 3)), space("Studio", ROW[0], 2.8, 5.6)]
    drawn.append(space("Q7", box(0, 4, 4, 8), outdoors=True))
    model = Model(np.zeros((0, 3)), none.reshape(0, 3), none, none, [], {}, spaces=drawn)
    building = surveyed(model, brief_for_rooms()).building
    heights = {room.name: room.height_m for room in building.rooms}
    assert heights == pytest.approx({"Office": 2.78, "Lobby": 2.8, "Studio": 2.8, "Q7": 0})
    a, b, c = building.model.vertices[building.model.triangles[building.model.objects["(walls of a space)"]]].swapaxes(
        0, 1
    )
    # The office's and the lobby's walls each stop 2 cm short of where they meet.
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx((18 + 14) * 2.8, abs=0.3)


@pytest.mark.parametrize("size", [(24, 8, 12), (5, 5, 3), (9, 14, 30)])
@pytest.mark.parametrize("drawn", [False, True])
@pytest.mark.parametrize("normals", ["outward", "inward, in an object that is known to be solid"])
def test_a_block_next_door_is_no_room(size, drawn, normals):
    block = triangles(solid(box(-10, -4 - size[1], size[0] - 10, -4), 0, size[2]))
    model = nameless(storey(ROW[:1])).with_faces("Block", block if normals == "outward" else block[:, ::-1], 0)
    model = replace(
        model, spaces=[space("Office", ROW[0])] * drawn, solids=frozenset(["Block"] * (normals != "outward"))
    )
    building = surveyed(model, brief_for_rooms()).building
    assert [round(room.area_m2) for room in building.rooms] == [12]
    assert not [one for one in building.places_beside(building.as_places(building.rooms)) if one.roofed]


def test_a_room_with_walls_of_its_own_is_one_though_a_solid_was_drawn_over_it(row):
    model = row.with_faces("Soil", triangles(solid(box(-1, -1, 4.1, 4), -1, 4)), 0)
    assert sorted(survey(model, solids=frozenset(["Soil"]))[0].values()) == [6, 9, 12]
