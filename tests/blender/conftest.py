import pytest

bpy = pytest.importorskip("bpy")


@pytest.fixture
def context():
    """An empty file, with the add-on's properties of materials and lights."""
    from luxinverse.blender import materials

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    needed = not hasattr(bpy.types.Material, "luxinverse")
    if needed:
        materials.register()
    yield bpy.context
    if needed:
        materials.unregister()
