"""The emergency scene in one room: its direct light, and its requirements judged on that."""

from dataclasses import dataclass

import numpy as np

from ..arrays import UP, Array
from ..building import polygons
from ..design.measure.surface import CalculationSurface
from ..design.standards.emergency import EmergencyStandard, LuminaireCount
from ..design.standards.requirements import Reading, Readings, Requirement
from ..geometry.bvh import Tree
from ..geometry.rays import LIFT, cast, visibility
from ..transport.candela import angles_of, beams_of, source_size
from ..transport.direct import Sensors, exact_lux
from ..transport.lighting import LocalLuminaire
from .needs import EscapeArea
from .positions import Choices
from .products import glare_limits, glaring_candela

NOTICEABLE = 0.1  # of the least light that an area needs: a luminaire that gives this somewhere on it lights it
_ALL_ROUND = ("tread",)  # the roles in which light dazzles at any angle


@dataclass(eq=False)
class DirectLight:
    """Maintained lux."""

    tree: Tree
    factor: float
    point_sources: bool
    standard: EmergencyStandard

    def of(self, luminaire: LocalLuminaire, sensors: Sensors) -> Array:
        beams, size = beams_of(luminaire.product), source_size(luminaire.product, self.point_sources)
        return (
            self.factor
            * luminaire.level
            * exact_lux(self.tree, beams, size, luminaire.position, luminaire.frame, sensors)
        )

    def each(self, luminaires: list[LocalLuminaire], sensors: Sensors) -> Array:
        """[luminaire, sensor]"""
        return np.reshape([self.of(one, sensors) for one in luminaires], (len(luminaires), len(sensors.points)))

    def roughly(self, every: list[Choices], sensors: Sensors) -> Array:
        """[sensor, choice], as from points."""
        places = np.vstack([one.positions + LIFT * one.frames[:, 2] for one in every])
        sites, site = np.unique(places.round(4), axis=0, return_inverse=True)
        seen = visibility(self.tree, sites, (sensors.points + LIFT * sensors.normals)[:, None]).astype(np.float32)
        parts = []
        for one in every:
            steps = (sensors.points[:, None] - one.positions).astype(np.float32)
            squared = np.maximum(np.einsum("snx,snx->sn", steps, steps), 1e-4)
            falling = np.maximum(-np.einsum("snx,sx->sn", steps, sensors.normals), 0) / squared**1.5
            candela = one.product.intensity(*angles_of(np.einsum("snx,nkx->snk", steps, one.frames.astype(np.float32))))
            parts.append((self.factor * one.level * candela * falling).astype(np.float32))
        return np.hstack(parts) * seen[:, site.ravel()]

    def heights_m(self, positions: Array, floor_z: float) -> Array:
        """Over whatever is walked on beneath each."""
        depth = cast(self.tree, positions - 0.2 * UP, -UP)[1] + 0.2
        return np.where(depth > 1.5, np.minimum(depth, positions[:, 2] - floor_z), positions[:, 2] - floor_z)

    def glare(self, choices: Choices, floor_z: float, areas: list[EscapeArea]) -> Array:
        """Each one's intensity, as a share of the limit for its height."""
        roles = {area.role for area in areas}
        limits = glare_limits(self.standard, self.heights_m(choices.positions, floor_z))
        limits = limits * (self.standard.high_risk_glare if roles == {"high-risk task"} else 1)
        kinds, kind = np.unique(choices.frames[:, 2, 2].round(3), return_inverse=True)
        firsts = (choices.frames[kind.ravel() == i][0] for i in range(len(kinds)))
        candela = np.array([glaring_candela(choices.product, one, bool(roles & {*_ALL_ROUND})) for one in firsts])
        return choices.level * candela[kind.ravel()] / limits

    def to_emphasis_m(self, positions: Array, points: Array) -> Array:
        """[point, luminaire]: in plan; infinite for one that is out of sight."""
        far = np.linalg.norm((points[:, None] - positions)[..., :2], axis=2)
        # From a little way out of the door's reveal, at the height of a hand.
        eyes = polygons.at_height(
            points[:, None] + 0.15 * (positions - points[:, None]) / np.maximum(far, 0.15)[..., None],
            points[:, None, 2] + 1.0,
        )
        return np.where(visibility(self.tree, eyes, positions - 0.03 * UP) > 0, far, np.inf)


def read(area: EscapeArea, lux: Array) -> list[tuple[Requirement, Reading]]:
    """Each of its requirements, with what is reached. `lux` is [luminaire, sensor]."""
    count = len(area.sensors.points)
    surface = CalculationSurface("own", *area.sensors, np.full(count, 1 / count), span=slice(0, count))
    lighting = (lux.max(axis=1, initial=0) >= NOTICEABLE * area.requirements[0].value).sum()
    readings = Readings(lux.sum(axis=0), {LuminaireCount: Reading(float(lighting))})
    return [(one, reading) for one in area.requirements if (reading := one.read(surface, readings))]
