"""A model and its luminaires in Radiance, as an independent reference for the light's transport."""

import os
import subprocess
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import numpy as np
from numpy.polynomial.legendre import leggauss

from luxinverse.compiled import CORES

_ANGLES = """
along(i) = -(Dx*arg(i) + Dy*arg(i+1) + Dz*arg(i+2));
gamma = Acos(along(2)) / DEGREE;
plane = mod(atan2(along(8), along(5)) / DEGREE, 360);
scaled(cd) = A1 * cd;
"""
_BALL_M = 0.002


def exhaustive(rays):
    """Options for plain path tracing: no ambient cache, so noise is the only error."""
    return f"-aa 0 -ab 30 -ad {rays} -as 0 -lr -30 -lw {0.5 / rays} -dt 0 -dj 0 -ds 0"


class RadianceScene:
    def __init__(self, folder, model, luminaires, reflectance=None, point_sources=True):
        self.folder, self._home = Path(folder), Path(find_spec("pyradiance").origin).parent
        lines = []
        for i, material in enumerate(model.materials):
            shade = (reflectance or {}).get(material.name, material.reflectance)
            lines.append(f"void plastic m{i} 0 0 5 {shade} {shade} {shade} 0 0")
        for corners, material in zip(model.vertices[model.triangles], model.material_of, strict=True):
            lines.append(f"m{material} polygon face 0 0 9 {_words(corners)}")
        for i, placed in enumerate(luminaires):
            lines += self._source(i, placed, point_sources)
        (self.folder / "angles.cal").write_text(_ANGLES)
        (self.folder / "scene.rad").write_text("\n".join(lines) + "\n")
        (self.folder / "scene.oct").write_bytes(self._run("oconv", "-w scene.rad"))

    def lux(self, points, normals, options):
        rays = "\n".join(map(_words, np.hstack([points + 5e-4 * np.asarray(normals), normals]))) + "\n"
        printed = self._run("rtrace", f"-w -h -I -n {CORES} {options} scene.oct", rays.encode())
        return np.array(printed.split(), float)[1::3]

    def _source(self, i, placed, point_sources):
        one = placed.product
        axes = [[0, 0, len(angles), *angles] for angles in (one.c_angles, one.gamma_angles)]
        (self.folder / f"{i}.dat").write_text("\n".join(map(_words, [[2], *axes, *one.candela])) + "\n")
        aim, c0 = np.array(placed.aim, float), np.array(placed.c0, float)
        c90, (length, width, _) = np.cross(c0, aim), one.luminous_size_m
        # Radiance stops dividing a large source for faint rays, and then loses light on walls close to it.
        # So a luminous area is given as points, placed and weighted by Gauss's rule.
        rules = (leggauss(1 if point_sources else 1 + int(np.ceil(2.5 * side))) for side in (length, width))
        lines = []
        for (a, first), (b, second) in product(*(list(zip(*rule, strict=True)) for rule in rules)):
            reals = _words([placed.dimming * first * second / 4 / (np.pi * _BALL_M**2), *aim, *c0, *c90])
            centre = placed.position + a * length / 2 * c0 + b * width / 2 * c90
            lines += [
                f"void brightdata beam 5 scaled {i}.dat angles.cal plane gamma 0 10 {reals}",
                "beam light lamp 0 0 3 1 1 1",
                f"lamp sphere ball 0 0 4 {_words([*centre, _BALL_M])}",
            ]
        return lines

    def _run(self, program, arguments, given=b""):
        search = {**os.environ, "RAYPATH": os.pathsep.join([".", str(self._home / "lib")])}
        command = [self._home / "bin" / program, *arguments.split()]
        return subprocess.run(
            command, input=given, cwd=self.folder, env=search, stdout=subprocess.PIPE, check=True
        ).stdout


def errors(ours, theirs):
    """The error of the average, and the error that 95 % of the points stay within.

    A point with under a tenth of the average is judged against that tenth.
    """
    each = np.abs(ours - theirs) / np.maximum(theirs, 0.1 * theirs.mean())
    return abs(ours.mean() / theirs.mean() - 1), float(np.percentile(each, 95))


def _words(values):
    return " ".join(f"{value:.9g}" for value in np.ravel(values))
