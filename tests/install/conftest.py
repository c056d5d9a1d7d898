import os

import pytest
from installing import CEILING_AND_FLOOR, ROOM


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A new user's folder, outside the checkout, with a room and a brief. Nothing points to our own files."""
    folder = tmp_path / "Zoë's büro"
    folder.mkdir()
    (folder / "room.obj").write_text(ROOM)
    (folder / "brief.toml").write_text(CEILING_AND_FLOOR)
    for name in list(os.environ):
        if name.startswith(("LUXINVERSE_", "NUMBA_", "PYTHON", "BLENDER_USER_")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("BLENDER_USER_RESOURCES", str(folder / "blender"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder / "cache"))
    (folder / "blender").mkdir()
    monkeypatch.chdir(folder)
    return folder
