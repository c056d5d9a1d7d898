"""The set-outs of rows that throw their light at something upright: a board, shelves, a wall or a display."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from ...arrays import UP, unit
from ...building import polygons
from ...geometry.rays import cast
from .places import OVER_THE_EYES_M, Run
from .placing import apart_by
from .set_out import SetOut
from .site import BETWEEN_STRIPS_M, WALL_PITCHES_M, Site, facing_at, spaced_along

_WASH_PITCHES_M = (1.8, 1.3, 1.0, 0.75)
_THROWS = (0.45, 0.7)  # from a board to its row, over the height from the board's middle to the ceiling
_STEEP_THROW, _WINDOW_THROWS = 0.3, (0.36, 0.25, 0.16, 0.09)
_NEAR_THROWS = _THROWS[0], _STEEP_THROW
_BEHIND_GLASS_M, _ASIDE_M, _FROM_PENDANTS_M = 0.3, 0.5, 0.45
_CLOSEST_WASH_M, _IN_A_CORNER_M = 0.45, 0.8
_WASH_REACH = 1.1  # times the length of a face, that its row takes as a rule
_OVERHANGS = (1.05, 1.15)  # and more where its bodies are end to end: before anything else, and before a board
_CLOSED_UP = 0.93  # where its ends would meet a beam or a wall
_SPOT_REACHES = (1.0, 0.9, 1.1, 0.8, 1.2)  # a row of spots closes up or spreads out, to clear a beam
_PAST_ITS_ENDS_M = 0.35  # of a long one, at both together
_LOWEST_TOP_M, _SHORT_OF_A_TOP_M = 0.6, 0.35
_PAST_A_COLUMN = 12  # per cent of a face may have less room before it
_UNSEEN_M = 0.16  # off the axis of a counter
_FARTHEST_WASH_M = 1.45  # beyond it, whoever stands at the face shades it


@dataclass(eq=False)
class Washes:
    site: Site

    def before_faces(self, faces: list[Run]) -> Iterator[SetOut | None]:
        """A board must be lit evenly, which may take a row that stands farther off."""
        return self._washes(faces, _WASH_PITCHES_M, _THROWS if self._lights_boards else _NEAR_THROWS)

    @property
    def _lights_boards(self) -> bool:
        return "board" in self.site.layer.tasks

    def behind_counters(self, walls: list[Run]) -> Iterator[SetOut | None]:
        """On tiles, the pitch decides whether a row can be centred: its middle is on a tile, or else on a bar."""

        def is_off_centre(row: SetOut | None) -> bool:
            if not row or len(walls) > 1:
                return False
            return bool(abs((row.points.mean(axis=0) - walls[0].centre) @ walls[0].along) > _UNSEEN_M)

        for_a_pair = [one._replace(length_m=max(one.length_m, 2 * _WASH_PITCHES_M[0])) for one in walls]
        usual = self._washes(walls, _WASH_PITCHES_M[2:0:-1], _NEAR_THROWS)
        wider = self._washes(for_a_pair, _WASH_PITCHES_M[:1], _THROWS[:1]) if self.site.module_m else ()
        yield from sorted([*usual, *wider], key=is_off_centre)

    def before_walls(self, walls: list[Run]) -> Iterator[SetOut | None]:
        """A single washer would look a stray."""
        return (one for one in self._washes(walls, WALL_PITCHES_M, (0.6,)) if one and len(one) > 1)

    def _washes(
        self, runs: list[Run], pitches_m: tuple[float, ...], throws: tuple[float, ...]
    ) -> Iterator[SetOut | None]:
        """The row comes nearer than usual only to keep clear of pendants."""
        throws = (throws[0], _STEEP_THROW) if self.site.aimed else throws  # a flatter spot would dazzle
        rows = list(filter(None, self._wash_rows(runs, self.site.pitches(pitches_m), throws)))
        if rows and _STEEP_THROW not in throws and max(map(self._from_pendants_m, rows)) < _FROM_PENDANTS_M:
            rows += filter(None, self._wash_rows(runs, self.site.pitches(pitches_m), (_STEEP_THROW,)))
        rows.sort(key=lambda one: one.gaps > 0)
        gaps = list(map(self._from_pendants_m, rows))
        yield from (row for row, gap in zip(rows, gaps, strict=True) if gap > max(gaps) - 0.01)

    def _from_pendants_m(self, row: SetOut) -> float:
        """No more than is enough."""
        lines, points = [run._replace(width_m=0).plan for run in self.site.pendants], shapely.points(row.points[:, :2])
        return min([_FROM_PENDANTS_M, *(float(shapely.distance(line, points).min()) for line in lines)])

    def shop_windows(self, fronts: list[Run]) -> Iterator[SetOut | None]:
        """A pair behind the glass, which cross their beams on the display."""
        pairs = [(one, way) for one in fronts for way in (-1, 1)]
        points = [one.centre + _BEHIND_GLASS_M * one.facing + way * _ASIDE_M * one.along for one, way in pairs]
        toward = unit(np.array([one.facing - way * one.along for one, way in pairs]))
        row = self.site.on_the_ceiling(np.array(points), np.array([one.along for one, _ in pairs]), np.inf, toward)
        yield from (self._aimed(row, throw) for throw in _WINDOW_THROWS)

    def _aimed(self, row: SetOut | None, throw: float) -> SetOut | None:
        return (
            replace(row, aims=unit(throw * row.toward - UP))
            if row and self.site.aimed and row.toward is not None
            else row
        )

    def _wash_rows(self, runs: list[Run], pitches_m: list[float], throws: tuple[float, ...]) -> Iterator[SetOut | None]:
        for pitch, throw in product(pitches_m, throws):
            rows = []
            for run in runs:
                before = run.centre + 0.8 * run.facing
                rise = min(float(cast(self.site.geometry.tree, before[None], UP)[1][0]), 4.0)
                out = min(max(throw * rise, 0.6), _FARTHEST_WASH_M, max(self._room_before(run), _CLOSEST_WASH_M))
                length = min(run.length_m, (run.length_m + _PAST_ITS_ENDS_M) / _WASH_REACH)
                butted = (
                    len(run._replace(length_m=length).spaced(pitch))
                    * (self.site.side_m + BETWEEN_STRIPS_M)
                    / _WASH_REACH
                )
                length = max(length, butted) if butted < _OVERHANGS[self._lights_boards] * length else length
                rows.append(run._replace(centre=run.centre + out * run.facing, length_m=length))
            reaches = _SPOT_REACHES if self.site.aimed else (_WASH_REACH, _CLOSED_UP)
            usual = self._row(rows, pitch, reaches[0])
            others = (self._row(rows, pitch, one) for one in reaches[1:] * bool(usual and usual.gaps))
            yield self._aimed(next((one for one in others if one and not one.gaps), usual), throw)

    def _row(self, lines: list[Run], pitch_m: float, reach: float) -> SetOut | None:
        points, along, closest = spaced_along(lines, pitch_m, reach, self.site.module_m)
        toward = -facing_at(lines, pitch_m, reach, self.site.module_m)
        own = apart_by(points[:, :2], min(_IN_A_CORNER_M, 0.9 * closest))  # where two rows meet, one ends short
        row = self.site.on_the_ceiling(points[own], along[own], closest, toward[own])
        return row and replace(row, gaps=len(own) - len(row))

    def _room_before(self, face: Run) -> float:
        """For a row: half way to any tall furniture, over which it would light nothing; and short of any low."""
        tree, steps = self.site.geometry.tree, np.arange(0.3, 2 * _FARTHEST_WASH_M, 0.1)
        eyes = polygons.at_height(face.spaced(0.3), self.site.floor_z + OVER_THE_EYES_M)
        to_tall = 0.1 + cast(tree, eyes + 0.1 * face.facing, face.facing)[1].clip(0, 9)
        is_a_top = cast(tree, eyes[:, None] + steps[:, None] * face.facing, -UP)[1] < OVER_THE_EYES_M - _LOWEST_TOP_M
        to_low = np.where(is_a_top & (not self._lights_boards), steps, 9.0).min(axis=1)
        return float(np.percentile(np.minimum(to_tall / 2, to_low - _SHORT_OF_A_TOP_M), _PAST_A_COLUMN))
