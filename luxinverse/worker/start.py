"""The main script of a child process: `python start.py PACKAGE [MODULE]`. The module's `serve` gets the pipes.

The package is loaded under the name that it has in Blender, such as bl_ext.user_default.luxinverse, so that
both processes share one cache of compiled code.
"""

import gc
import importlib.util
import os
import sys
import types
from pathlib import Path


def _load(name: str) -> None:
    parent = name
    while parent := parent.rpartition(".")[0]:
        sys.modules[parent] = types.ModuleType(parent)
        sys.modules[parent].__path__ = []
    spec = importlib.util.spec_from_file_location(name, Path(__file__).parent.parent / "__init__.py")
    assert spec and spec.loader
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])


def main(package: str, module: str = "worker.server") -> None:
    # The pipes get descriptors of their own. A stray print would garble a message; and on Windows, loading a
    # library hangs while another thread waits on standard input.
    incoming, outgoing = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    if sys.platform != "win32":
        os.nice(5)  # the window comes first
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "12")  # its idle threads would take the kernels' cores
    if package.startswith("bl_ext.") and (home := os.environ.get("LUXINVERSE_HOME")):
        os.environ["XDG_CACHE_HOME"] = home  # for ezdxf's list of fonts: an extension may write nowhere else
    _load(package)
    gc.set_threshold(*importlib.import_module(f"{package}.children").RARE_COLLECTIONS)
    importlib.import_module(f"{package}.{module}").serve(incoming, outgoing)


if __name__ == "__main__":
    main(*sys.argv[1:])
