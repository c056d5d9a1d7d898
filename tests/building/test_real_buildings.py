"""Public IFC buildings, with their spaces and names taken out, against the spaces that their authors drew."""

import pytest

from benchmarks.rooms import BUILDINGS, match_spaces, read_building


@pytest.fixture(scope="module")
def models(shared):
    pytest.importorskip("bpy")
    pytest.importorskip("ifcopenshell")
    return {name: read_building(shared, name) for name in BUILDINGS}


@pytest.mark.slow
def test_nine_in_ten_enclosed_spaces_are_found_in_bare_geometry(shared, models):
    matches = [match_spaces(shared, name, model) for name, model in models.items()]
    spaces, enclosed, found, _, rooms, false = (sum(map(len, column)) for column in zip(*matches, strict=True))
    assert spaces == 127
    assert enclosed >= 90
    assert found >= 0.9 * enclosed, [sorted(set(one.enclosed) - set(one.found)) for one in matches]
    assert false <= 0.1 * rooms, [one.false for one in matches]
