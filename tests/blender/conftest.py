import pytest

import luxinverse

bpy = pytest.importorskip("bpy")


@pytest.fixture
def context():
    """An empty file, with the add-on enabled."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    luxinverse.register()
    yield bpy.context
    luxinverse.unregister()
