"""IfcOpenShell in a process of its own. tests/install has the same from the zip."""

import zipfile

import numpy as np
import pytest

pytest.importorskip("ifcopenshell")

from ifc_samples import house

from luxinverse.blender import ifc_process
from luxinverse.errors import InputError, LuxinverseError
from luxinverse.ifc.reader import read_ifc
from luxinverse.steps import finish


def test_a_file_reads_the_same_in_another_process(tmp_path):
    path = house(unit="mm").save(tmp_path / "Modèle.ifc")
    here, apart = read_ifc(path), finish(ifc_process.apart(read_ifc, path))
    assert [(one.label, one.finishes) for one in apart.elements] == [(one.label, one.finishes) for one in here.elements]
    assert all(np.array_equal(a.vertices, b.vertices) for a, b in zip(apart.elements, here.elements, strict=True))
    path.write_text("A letter")
    with pytest.raises(InputError, match="this is no IFC file"):
        finish(ifc_process.apart(read_ifc, path))


def test_the_private_copy_comes_first_there_and_its_crash_is_a_message(tmp_path, monkeypatch):
    with zipfile.ZipFile(wheel := tmp_path / "crashing.whl", "w") as archive:
        archive.writestr("ifcopenshell.py", "import os; os._exit(7)")
    monkeypatch.setenv("LUXINVERSE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(ifc_process, "_needed_wheels", lambda: [wheel])
    with pytest.raises(LuxinverseError, match="IfcOpenShell ended unexpectedly with status 7"):
        ifc_process.with_library(read_ifc, house().save(tmp_path / "house.ifc"))


def test_wheels_are_unpacked_whole_and_replace_older_ones(tmp_path, monkeypatch):
    monkeypatch.setenv("LUXINVERSE_HOME", str(tmp_path / "home"))
    old, new, damaged = (tmp_path / f"library-{version}.whl" for version in "123")
    for wheel in old, new:
        with zipfile.ZipFile(wheel, "w") as archive:
            archive.writestr("library.py", wheel.name)
        folder = finish(ifc_process.unpacked([wheel]))
        assert (folder / "library.py").read_text() == wheel.name and list(folder.parent.iterdir()) == [folder]
    damaged.write_text("Half a download")
    with pytest.raises(LuxinverseError, match="Install the zip again"):
        finish(ifc_process.unpacked([new, damaged]))
    assert not list(folder.parent.iterdir())
