"""The office at ten times its size in one respect. `performance` runs each case in a process of its own."""

import json
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from luxinverse.engine.optimize import optimize
from luxinverse.transport import quality
from tests.rooms import ball, with_furniture

from .common import load, shared


def larger_catalogue(folder):
    """Ten versions of each file, up to 9 % dimmer. The multiplier is the third number after the TILT line."""
    for path in (shared() / "photometry" / "catalogue").iterdir():
        head, numbers = path.read_text(encoding="latin-1").split("TILT=NONE")
        lamps, lumens, multiplier, rest = numbers.split(maxsplit=3)
        for i in range(10):
            text = f"{head}TILT=NONE\n{lamps} {lumens} {float(multiplier) * (1 - i / 100)} {rest}"
            Path(folder, f"{i}_{path.name}").write_text(text, encoding="latin-1")
    return (folder,)


def run(case, folder):
    model, brief = load("office", alternatives=1)
    title = "The office: 160 positions, 1,516 products"
    if case == "patches":
        for levels in quality.QUALITIES, quality._SMALL:
            usual = levels["normal"]
            levels["normal"] = replace(
                usual, patches=10 * usual.patches, smallest_patch_m=usual.smallest_patch_m / 10**0.5
            )
        title = "Ten times the patches"
    elif case == "positions":
        brief = replace(brief, mounts=(replace(brief.mounts[0], spacing=0.6 / 10**0.5),))
        title = "Ten times the positions"
    elif case == "catalogue":
        brief = replace(brief, catalogue=larger_catalogue(folder))
        title = "Ten times the catalogue"
    elif case in ("furniture", "triangles"):
        rings = 16 if case == "furniture" else 160
        model = with_furniture(
            model, [ball(np.array([0.75 + 0.9 * i, 1.5 + 3 * (i % 2), 0.35]), 0.35, rings) for i in range(10)]
        )
        title = f"With furniture of {len(model.triangles) - 12:,} triangles"
    result = optimize(model, brief)
    return [title, f"{result.seconds['precompute']:.1f}", f"{result.seconds['search']:.1f}", f"{result.best.watts:.1f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(run(sys.argv[1], scratch)))
