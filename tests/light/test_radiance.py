"""Against Radiance at default settings, in rooms that need no outside data."""

import numpy as np
import pytest

from luxinverse.arrays import frame, vector
from luxinverse.design.brief import Brief, Luminaire, Zone
from luxinverse.engine.calculate import calculate
from luxinverse.photometry.catalogue import read_product
from tests.radiance import RadianceScene, errors, exhaustive
from tests.rooms import box, generic, l_shape, lambertian, model_of, shoebox


def placed(name, position, aim=(0, 0, -1), c0=(1, 0, 0)):
    across, _, forward = frame(aim, c0)
    return Luminaire(read_product(generic(name)[0]), position, vector(forward), vector(across))


def vault():
    arc = [(3 - 3 * np.cos(angle), 2.2 + 1.2 * np.sin(angle)) for angle in np.linspace(0, np.pi, 25)]
    near, far = (np.array([(x, y, z) for x, z in arc]) for y in (0, 4))
    floor, _, *walls = box((0, 0, 0), (6, 4, 2.2))
    strips = [[near[i], near[i + 1], far[i + 1], far[i]] for i in range(24)]
    return {"Floor": ("floor", [floor]), "Ceiling": ("ceiling", strips), "Walls": ("wall", [*walls, near, far])}


CASES = {
    "long panels beside a wall and a table": lambda: (
        {**shoebox(), "Table": ("wood", box((2, 1, 0.7), (4, 2, 0.74)))},
        [Luminaire(lambertian(size=(1.5, 0.3, 0.0)), (x, 0.5, 2.78)) for x in (1.5, 4.5)],
    ),
    "pendants with uplight under a vault": lambda: (vault(), [placed("pendant", (x, 2, 2.1)) for x in (2, 4)]),
    "tilted wall washers in an L": lambda: (
        l_shape(),
        [placed("washer", (2, 6, 2.5), (0.3, 0.2, -1), (1, 1, 0)), placed("washer", (6, 2, 2.5), (0, -0.4, -1))],
    ),
}


@pytest.mark.parametrize("name", [pytest.param(one, marks=[pytest.mark.slow] * ("panels" in one)) for one in CASES])
def test_floor_and_walls_agree(name, tmp_path):
    objects, lamps = CASES[name]()
    model, flat = model_of(objects), "panels" not in name
    zones = Zone(object="Floor", spacing=1.0), Zone(object="Walls", spacing=1.7)
    design = calculate(
        model, Brief(zones=zones, luminaires=tuple(lamps), maintenance_factor=1, point_sources=flat)
    ).best
    reference = RadianceScene(tmp_path, model, lamps, point_sources=flat)
    for zone in design.zones:
        average, points = errors(zone.lux, reference.lux(zone.points, zone.normals, exhaustive(12_000)))
        assert average < 0.01
        assert points < 0.03
