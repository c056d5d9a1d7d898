"""Inverse lighting design for Blender."""

__version__ = "0.1.0"


def register() -> None:
    """Called by Blender. Imported late, so that the rest of the package works without bpy."""
    from .blender import addon

    addon.register()


def unregister() -> None:
    from .blender import addon

    addon.unregister()
