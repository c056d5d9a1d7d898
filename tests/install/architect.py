"""Runs inside a Blender whose user folder is empty: open IFC and DXF files with only our zip, and then beside Bonsai.

The arguments are our zip, an extension that carries another IfcOpenShell as Bonsai does, and the two files.
"""

import importlib.util
import sys
from pathlib import Path

import bpy


def install(archive):
    bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)


def rooms_of(path):
    assert bpy.ops.luxinverse.open_model(filepath=path) == {"FINISHED"}
    return sorted(room.name for room in bpy.context.scene.luxinverse.building.rooms)


def main(ours, other, model, drawing):
    assert not any(map(importlib.util.find_spec, ("ifcopenshell", "ezdxf")))
    install(ours)
    search_path = list(sys.path)
    assert rooms_of(drawing) == ["Kitchen", "Office"]
    assert rooms_of(model) == ["Office", "WC"]
    settings = bpy.context.scene.luxinverse
    settings.quality, settings.standard, settings.goal.alternatives = "draft", "basic", 1
    bpy.ops.luxinverse.optimize()
    bpy.ops.luxinverse.export_ifc(filepath=str(Path("lit.ifc").absolute()))
    bpy.ops.luxinverse.export_dxf(directory=str(Path("plans").absolute()))
    assert "IFCLIGHTFIXTURE(" in Path("lit.ifc").read_text() and list(Path("plans").glob("*.dxf"))
    assert not importlib.util.find_spec("ifcopenshell") and sys.path == search_path

    install(other)
    assert rooms_of(model) == ["Office", "WC"]
    print("THE OTHER EXTENSION HAS", sys.modules["ifcopenshell"].version)


main(*sys.argv[-4:])
