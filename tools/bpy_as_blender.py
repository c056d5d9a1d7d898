#!/usr/bin/env python
"""Answer to Blender's command line with the bpy wheel, so that pytest-blender can start it."""

import argparse
import atexit
import os
import runpy
import sys
import traceback


def main() -> None:
    command_line = list(sys.argv)
    own = command_line[1 : command_line.index("--") if "--" in command_line else None]
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("blend", nargs="?")
    parser.add_argument("-b", "--background", "--factory-startup", action="store_true", help="always so")
    parser.add_argument("-v", "--version", action="store_true")
    parser.add_argument("-P", "--python", metavar="SCRIPT")
    parser.add_argument("--python-expr", metavar="CODE")
    options = parser.parse_args(own)

    import bpy

    sys.argv = command_line  # scripts look for their own arguments after "--"
    if options.version:
        print(f"Blender {bpy.app.version_string}")
    if options.blend:
        bpy.ops.wm.open_mainfile(filepath=options.blend)
    if options.python_expr:
        exec(options.python_expr, {"__name__": "__main__"})
    if options.python:
        runpy.run_path(options.python, run_name="__main__")


def exit_status() -> int:
    try:
        main()
    except SystemExit as leaving:
        if not isinstance(leaving.code, str):
            return int(leaving.code or 0)
        print(leaving.code, file=sys.stderr)
        return 1
    except Exception:
        traceback.print_exc()
        return 1
    return 0


if __name__ == "__main__":
    status = exit_status()
    # The wheel stops Blender's threads only when its module is freed. After a test session something still
    # refers to the module, and a C++ destructor would wait for those threads for ever.
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
