"""The bundled office. `python -m luxinverse.blender.example DIR` lights it and leaves the results in DIR."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ..design.brief import Brief
from ..design.brief_file import read_brief
from ..files import assets_folder
from . import false_colour
from .importers import import_obj, imported_name

BRIEF = assets_folder() / "example" / "office.toml"


def build(context: Any) -> Brief:
    """Add the room to the scene, and return its brief."""
    brief = read_brief(BRIEF)
    import_obj(Path(brief.scene), brief.up, brief.reflectance)
    marked = {surface.object for surface in (*brief.mounts, *brief.zones)}
    names = {}
    for obj in context.selected_objects:
        names[imported_name(obj, marked)] = obj.name
        obj.select_set(False)
    return replace(
        brief,
        mounts=tuple(replace(mount, object=names[mount.object]) for mount in brief.mounts),
        zones=tuple(replace(zone, object=names[zone.object]) for zone in brief.zones),
    )


def main(folder: str = "out/demo") -> int:
    from .. import cli

    status = cli.main(["optimize", str(BRIEF), "--out", folder])
    if status in (cli.MET, cli.NOT_MET):
        picture = Path(folder, "false_colour.png")
        false_colour.render_picture(bpy.context, picture)
        print(f"The false-colour picture is {picture}")
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:2]))
