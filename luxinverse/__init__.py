"""Inverse lighting design for Blender."""

__version__ = "0.1.0"
