"""Enabling and disabling, and what every property and button must have."""

import subprocess
import sys
from pathlib import Path

import bpy
import pytest

import luxinverse
from luxinverse.blender import addon

ROOT = Path(__file__).parents[2]


def traces():
    handlers = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
    kinds = (bpy.types.PropertyGroup, bpy.types.Operator, bpy.types.Panel, bpy.types.UIList)
    return [
        *(each for kind in kinds for each in kind.__subclasses__() if ours(each) and each.is_registered),
        *(each for listed in handlers if isinstance(listed, list) for each in listed if ours(each)),
        *(name for name in dir(bpy.types) if hasattr(getattr(bpy.types, name), "luxinverse")),
    ]


def ours(thing):
    return thing.__module__.startswith("luxinverse")


def test_disabling_leaves_nothing_behind(context):
    enabled = traces()
    luxinverse.unregister()
    assert traces() == []
    luxinverse.register()
    assert traces() == enabled != []


def test_a_failed_registration_is_raised_and_undone(context, monkeypatch):
    luxinverse.unregister()
    monkeypatch.setattr(addon, "_HANDLERS", [*addon._HANDLERS, ("no_such_event", lambda: None)])
    with pytest.raises(AttributeError, match="no_such_event"):
        luxinverse.register()
    assert traces() == []


def test_enabling_imports_neither_numba_nor_scipy_and_python_still_exits():
    code = "import sys, bpy, luxinverse; luxinverse.register(); print({'numba', 'scipy', 'ezdxf'} & set(sys.modules))"
    assert "set()" in subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True, timeout=120)


def test_every_property_and_operator_has_a_tooltip(context):
    kinds = [kind for module in addon._WITH_CLASSES for kind in module.CLASSES]
    described = [kind.bl_rna for kind in kinds if issubclass(kind, bpy.types.PropertyGroup)]
    for kind in kinds:
        if issubclass(kind, bpy.types.Operator):
            assert kind.__doc__ or "description" in vars(kind), kind
            described.append(getattr(bpy.ops.luxinverse, kind.bl_idname.split(".")[1]).get_rna_type())
    properties = [each for rna in described for each in rna.properties if each.is_runtime]
    assert len(properties) > 100
    assert [each.identifier for each in properties if not each.description] == []
    items = [item for each in properties if each.type == "ENUM" for item in each.enum_items]
    assert [item.identifier for item in items if not item.description] == []
