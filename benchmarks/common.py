"""What the benchmarks share: the outside data, the machine's description, and tables inside the docs."""

import os
import platform
import re
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from importlib.metadata import version
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from luxinverse import cache
from luxinverse.compiled import CORES
from luxinverse.design.brief_file import read_brief
from tests.rooms import read_obj

ROOT = Path(__file__).resolve().parent.parent


class NoData(Exception):
    pass


def shared():
    if not os.environ.get("LUXINVERSE_SHARED"):
        raise NoData("LUXINVERSE_SHARED does not name the folder of outside data")
    return Path(os.environ["LUXINVERSE_SHARED"]).resolve()


def brief_path(name):
    return shared() / "briefs" / f"{name}.toml"


def load(name, **goal):
    """A benchmark's model and brief, with some keys of the goal changed."""
    brief = read_brief(brief_path(name))
    return read_obj(brief.scene), replace(brief, goal=replace(brief.goal, **goal))


def referee():
    """The outside script that redoes a result in Radiance, with readers of its own."""
    spec = spec_from_file_location("referee", shared() / "tools" / "referee.py")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def refereed_lux(name, luminaires, points, normals, rays):
    listed = [
        {"file": one.product.file, "position": one.position, "aim": one.aim, "c0": one.c0, "dimming": one.dimming}
        for one in luminaires
    ]
    return referee().illuminance(brief_path(name), listed, points, normals, rays)


@contextmanager
def empty_cache():
    before = os.environ.get("LUXINVERSE_CACHE", "")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LUXINVERSE_CACHE"] = folder
        cache.forget()
        try:
            yield Path(folder)
        finally:
            os.environ["LUXINVERSE_CACHE"] = before


def machine():
    cpu = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("bpy", "numpy", "numba"))
    return f"Measured on {CORES} cores of {named[1] if named else platform.processor()}, with {libraries}."


def table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def percent(share, digits=2):
    return f"{100 * share:.{digits}f} %"


def regenerate(page, sections):
    """Run the sections named on the command line, or all. Each returns text for the page's markers by name."""
    path = ROOT / "docs" / page
    for name in sys.argv[1:] or sections:
        try:
            with empty_cache():
                texts = sections[name]()
        except NoData as reason:
            print(f"{name}: skipped, because {reason}")
            continue
        page_text = path.read_text(encoding="utf-8")
        for marker, text in texts.items():
            before, rest = page_text.split(f"<!-- {marker} -->\n")
            page_text = f"{before}<!-- {marker} -->\n{text}\n{rest[rest.index('<!-- end -->') :]}"
            print(text, end="\n\n", flush=True)
        path.write_text(page_text, encoding="utf-8")
