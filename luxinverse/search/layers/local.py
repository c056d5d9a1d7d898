"""The set-outs of a local layer; and those of the layers that shine down, on tops, seats, aisles and nooks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...arrays import UP, Array
from ...building import polygons
from ...design.schemes.scheme import Place
from ...geometry.prepare import Geometry
from ...geometry.rays import AROUND, cast
from .places import Run
from .set_out import SetOut
from .site import BETWEEN_STRIPS_M, Site, along_each, spaced_along
from .wall_fittings import WallFittings
from .washes import Washes

PENDANT_PITCHES_M, _CEILING_PITCHES_M, _HOOD_PITCHES_M = (1.1, 0.8), (2.0, 1.4, 1.0, 0.7), (1.15, 1.6, 3.0)
_LINEAR_PITCHES_M = (3.0, 1.8, 1.45)
_SPREADS, _FROM_AN_END_M = (1.0, 0.92, 1.08, 0.84, 1.16, 0.76, 1.28, 1.4), 0.25  # of a row of pendants; and of its top
_A_CANOPY_M, _ON_A_BEAM_M = 0.15, 0.04  # from a pendant to the side of a beam, or else to its middle
_SUSPENSION_M = (0.3, 6.0)
_COVER_M = (0.35, 1.4)  # a cupboard or a hood is this far over its top
HOOD_M = 0.7  # what is deeper is no cupboard
_AISLE_PITCHES, _IN_A_NOOK = 3, 0.8  # that are tried; and of the widest pitch
_FROM_A_BLIND_M = 0.55
_A_DESK_LAMP_M, _OVER_A_DESK_M = 1.7, 0.42  # of desk that one lights; and its head


def set_outs_of(site: Site, runs: list[Run]) -> list[SetOut]:
    """For some runs that are lit alike, the plainest first."""
    over, walls, washes = _Overhead(site), WallFittings(site), Washes(site)
    ways: dict[Place, Callable[[list[Run]], Iterator[SetOut | None]]] = {
        "over": over.over,
        "under": over.under,
        "hood": over.under,
        "on": over.on_desks,
        "beside": over.beside,
        "aisles": over.aisles,
        "nooks": over.nooks,
        "cubicles": over.nooks,
        "wall_lights": walls.wall_lights,
        "bedhead": walls.bedheads,
        "bedside": walls.bedsides,
        "mirror": walls.mirrors,
        "above": walls.above,
        "landings": walls.landings,
        "flights": walls.flights,
        "wash": washes.before_faces,
        "behind": washes.behind_counters,
        "walls": washes.before_walls,
        "shop_windows": washes.shop_windows,
    }
    found = {
        np.hstack([one.points, one.along, one.normals if one.aims is None else one.aims]).round(3).tobytes(): one
        for one in ways[site.layer.place](runs)
        if one
    }
    return list(found.values())


@dataclass(eq=False)
class _Overhead:
    site: Site

    def over(self, runs: list[Run]) -> Iterator[SetOut | None]:
        if self.site.hung:
            pitches = self.site.pitches(_LINEAR_PITCHES_M * self.site.body.is_long + PENDANT_PITCHES_M)
            rows = sorted((self._off_the_beams(runs, pitch) for pitch in pitches), key=self._meets_a_beam)
            yield from (replace(one, points=one.points + self._to_their_places(one)) for one in rows)
        else:
            for pitch in self.site.pitches(_CEILING_PITCHES_M[: 2 if self.site.body.is_long else None]):
                yield self.site.on_the_ceiling(*spaced_along(runs, pitch, module_m=self.site.module_m))

    def _off_the_beams(self, runs: list[Run], pitch_m: float) -> SetOut:
        """A row closes up or spreads out, where that gives each pendant a place to hang from."""
        beams = polygons.union(one.plan for ceiling in self.site.ceilings for one in ceiling.beams)
        usual, *others = (self._hung(runs, pitch_m, spread) for spread in _SPREADS[: 1 if beams.is_empty else None])
        tops = polygons.union(run._replace(length_m=max(run.length_m - 2 * _FROM_AN_END_M, 0.1)).plan for run in runs)
        rows = [usual, *(one for one in others if polygons.holds(tops, one.points).all())]
        return min(rows, key=lambda one: (self._meets_a_beam(one), polygons.holds(beams, one.points).any()))

    def _meets_a_beam(self, pendants: SetOut) -> bool:
        return bool(self._to_their_places(pendants).any())

    def _to_their_places(self, pendants: SetOut) -> Array:
        """The step of each that is at the edge of a beam: to its middle or clear of it, whichever is nearer."""
        steps = np.zeros((len(pendants), 3))
        for beams in (one for ceiling in self.site.ceilings for one in ceiling.beams if not self.site.body.is_long):
            offs = pendants.points[:, :2] @ beams.across - beams.at[:, None]
            off, clear = offs[np.abs(offs).argmin(axis=0), np.arange(len(pendants))], beams.widest_m / 2 + _A_CANOPY_M
            step = np.where(np.abs(off) < clear / 2, 0.0, np.sign(off) * clear) - off
            steps[:, :2] += np.outer(step * (np.abs(off) > _ON_A_BEAM_M) * (np.abs(off) < clear - 0.01), beams.across)
        return steps

    def _hung(self, runs: list[Run], pitch_m: float, spread: float) -> SetOut:
        points, along, closest = spaced_along(runs, pitch_m, spread, closest_m=self.site.side_m + BETWEEN_STRIPS_M)
        lowest = points[:, 2] + 0.75
        soffit = points[:, 2] + 0.1 + cast(self.site.geometry.tree, points + 0.1 * UP, UP)[1]
        highest = soffit.min() - _SUSPENSION_M[0] - 0.05 if self.site.body.is_long else np.inf
        points[:, 2] = np.maximum(min(self.site.floor_z + self.site.layer.height, highest), lowest)
        reach = soffit - points[:, 2]
        hung = SetOut(points, np.tile(-UP, (len(points), 1)), along, frozenset(["pendant"]))
        longest = min(closest, *(run.length_m for run in runs)) / (1 if self.site.body.is_long else 2)
        can_hang = (reach > _SUSPENSION_M[0]) & (reach < _SUSPENSION_M[1]) & ~self._before_glass(points, runs)
        return replace(hung, longest_m=longest).some(can_hang)

    def _before_glass(self, points: Array, runs: list[Run]) -> np.bool_:
        """Whether the decorative pendants of a single top would be in the way of a blind."""
        found, reach = cast(self.site.geometry.tree, points[:, None], AROUND)
        is_near = (reach < _FROM_A_BLIND_M) & (self.site.geometry.transmittance[found] > 0)
        return is_near.any() & (len(runs) == 1) & (not self.site.body.is_long)

    def beside(self, feet: list[Run]) -> Iterator[SetOut | None]:
        points = np.array([one.centre for one in feet]) + self.site.layer.height * UP
        yield SetOut(points, np.tile(-UP, (len(points), 1)), along_each(feet), frozenset(["standing"]))

    def on_desks(self, desks: list[Run]) -> Iterator[SetOut | None]:
        """The head of a lamp reaches over the far half."""
        heads = [one._replace(centre=one.centre + one.width_m / 8 * self.site.to_the_wall(one, 0.4)) for one in desks]
        points, along, _ = spaced_along(heads, _A_DESK_LAMP_M)
        yield SetOut(points + _OVER_A_DESK_M * UP, np.tile(-UP, (len(points), 1)), along, frozenset(["standing"]))

    def aisles(self, runs: list[Run]) -> Iterator[SetOut | None]:
        """At one pitch, and also with the outer ones near the ends, where the light falls off."""
        height, longest = self.site.ceilings[0].height_m, max(run.length_m for run in runs)
        closest = max(self.site.side_m + 0.02, 0.25 * height)
        pitches = [longest / count for count in range(1, int(longest / closest) + 2)]
        regular = [
            one for one in pitches if one <= min(self.site.ceilings[0].widest_pitch_m, self.site.layer.spacing)
        ] or pitches[-1:]
        for pitch, reach in product(regular[:_AISLE_PITCHES], (1.0, 1.2)):
            yield self.site.on_the_ceiling(*spaced_along(runs, pitch, reach, self.site.module_m))

    def nooks(self, runs: list[Run]) -> Iterator[SetOut | None]:
        points, along, closest = spaced_along(runs, self._nook_pitch_m, module_m=self.site.module_m)
        for way in (along, np.cross(UP, along))[: 1 + self.site.body.is_long]:
            yield self.site.on_the_ceiling(points, way, closest)

    @property
    def _nook_pitch_m(self) -> float:
        ceiling = self.site.ceilings[0]
        return _CEILING_PITCHES_M[0] if self.site.layer.place == "cubicles" else _IN_A_NOOK * ceiling.widest_pitch_m

    def under(self, runs: list[Run]) -> Iterator[SetOut | None]:
        """The runs are the undersides."""
        widest = min(run.width_m for run in runs)
        is_a_hood, end_to_end = widest > HOOD_M, self.site.side_m + BETWEEN_STRIPS_M
        for pitch, back in product(
            (end_to_end, *self.site.pitches(_HOOD_PITCHES_M) * is_a_hood), (0.0, 0.1)[: 2 - is_a_hood]
        ):
            counts = [max(int(run.length_m / pitch + 0.5 * (pitch > end_to_end) + 0.1), 1) for run in runs]
            moved = [run._replace(centre=run.centre + back * self.site.to_the_wall(run)) for run in runs]
            each = [run.spaced(run.length_m / count) for run, count in zip(moved, counts, strict=True)]
            points, along = np.vstack(each), np.repeat(along_each(runs), counts, axis=0)
            mountings = frozenset(["surface", *["recessed"] * is_a_hood])
            longest = min(run.length_m / count for run, count in zip(runs, counts, strict=True)) + 0.02
            yield SetOut(points - 0.02 * UP, np.tile(-UP, (len(points), 1)), along, mountings, None, longest, widest)


def undersides(geometry: Geometry, top: Run, ceiling_z: float) -> list[Run]:
    """Of the cupboards, shelves or hood over a top: the line along each that is nearest to the top's middle."""
    offsets = np.arange(-top.width_m / 2 + 0.025, top.width_m / 2, 0.05)
    spine = top.spaced(0.05)
    reach = cast(geometry.tree, spine[:, None] + offsets[:, None] * top.across + 0.02 * UP, UP)[1] + 0.02
    covered = (reach > _COVER_M[0]) & (reach < min(_COVER_M[1], ceiling_z - top.centre[2] - 0.2))
    level = np.where(covered.sum(axis=1) > 3, np.where(covered, reach, 9.0).min(axis=1), 0.0)
    found = []
    for stretch in np.split(np.arange(len(spine)), np.flatnonzero(np.abs(np.diff(level)) > 0.05) + 1):
        band = offsets[covered[stretch].mean(axis=0) > 0.8]
        if level[stretch[0]] and len(stretch) >= 10 and len(band) > 3:
            aside = float(np.clip(0, band[0] + 0.05, band[-1] - 0.05))
            centre = spine[stretch].mean(axis=0) + aside * top.across + float(np.median(level[stretch])) * UP
            width = 2 * min(aside - band[0], band[-1] - aside) + 0.05
            found.append(Run(centre, top.along, len(stretch) * top.length_m / len(spine), float(width)))
    return found
