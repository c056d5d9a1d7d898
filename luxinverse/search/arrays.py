"""Regular arrays of luminaires on one sheet of a mount."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array
from ..design.mounts import Clearance, Region
from ..room.rays import LIFT, cast, visibility
from ..transport.direct import Sources, shadows
from .candidates import Candidates, Spots

_CLOSEST_PITCH_M = 0.15
_OVER_ZONE = 0.75  # an array over the zones alone is worth trying if they cover less than this of the sheet


class Layout(NamedTuple):
    """Rows along a sheet's own axes, centred on one of its spans but for `shift`."""

    span: int
    counts: tuple[int, int]
    pitch: tuple[float, float]
    shift: tuple[float, float] = (0.0, 0.0)
    turn: int = 0


@dataclass(eq=False)
class Ceiling:
    """A region of a mount, ready to carry arrays. It may as well be a wall or a track."""

    candidates: Candidates
    region: Region

    def __post_init__(self) -> None:
        self._sites = self.candidates.poses.positions[self.region.sites]
        self._tree = cKDTree(self._sites)
        self._first_pose = int(np.searchsorted(self.candidates.poses.site, self.region.sites.start))
        self.spans = self._spans()
        self._nodes = lru_cache(maxsize=512)(self._nodes_of)
        self.spots = lru_cache(maxsize=1024)(self._spots_of)

    def sides(self, span: int) -> Array:
        return np.asarray(self.spans[span][1] - self.spans[span][0])

    def most(self, span: int, spacing: float) -> tuple[int, int]:
        closest = max(spacing, self.region.mount.module, _CLOSEST_PITCH_M)
        first, second = np.maximum(self.sides(span) / closest + 0.6, 1).astype(int).tolist()
        return first, second

    def even(self, span: int, counts: tuple[int, int], stretch: float = 0.0, turn: int = 0) -> Layout:
        """Half a pitch from the edges; `stretch` pitches nearer to them, the two margins together."""
        return self.tidy(
            Layout(span, counts, tuple(self.sides(span) / (np.array(counts) - stretch)), turn=turn)
        )

    def tidy(self, layout: Layout) -> Layout:
        """The nearest layout that looks deliberate, keeps its distance from the walls and fits the tiles."""
        mount, pitch, shift = self.region.mount, [], []
        for axis, side in enumerate(self.sides(layout.span).tolist()):
            count = layout.counts[axis]
            step = min(max(layout.pitch[axis], side / (count + 0.8)), side / (count - 0.6))
            step = min(step, (side - 2 * mount.wall_distance) / (count - 1)) if count > 1 else side
            step = max(round(step / mount.module), 1) * mount.module if mount.module else step
            while (
                mount.module
                and count > 1
                and step > 1.5 * mount.module
                and step * (count - 1) > side - mount.module + 1e-3
            ):
                step -= mount.module
            play = max((side - step * (count - 1)) / 2 - max(0.15 * step, mount.wall_distance), 0)
            pitch.append(round(step, 5) if mount.module else int(step * 200 + 1e-3) / 200)
            shift.append(round(min(max(layout.shift[axis], -play), play), 2))
        return layout._replace(pitch=(pitch[0], pitch[1]), shift=(shift[0], shift[1]))

    def _spans(self) -> list[Array]:
        """The sheet from wall to wall, since a slab runs on beyond them; and the part over the zones."""
        sheet, sources = self.region.sheet, self.candidates.spots.sources
        useful = sources.visible[self.region.sites].any(axis=1)
        sites = self._sites[useful] if useful.any() else self._sites
        ways = np.vstack([-sheet.axes[:2], sheet.axes[:2]])
        reach = cast(self.candidates.geometry.tree, sites[:, None] + LIFT * sheet.normal, ways)[1]
        uv = sites @ sheet.axes[:2].T
        span = np.clip(
            [(uv - reach[:, :2]).min(axis=0), (uv + reach[:, 2:]).max(axis=0)], *sheet.extent[:, :2]
        )
        if sheet.extent[1, 2] - sheet.extent[0, 2] > 0.05:  # a vault is in its own way
            span = sheet.extent[:, :2]
        lit = [zone.zone for zone in self.candidates.zones if zone.is_lit]
        points = [part.corners.reshape(-1, 3) for zone in lit for part in zone.sheets] + [
            zone.sensors.points for zone in lit
        ]
        under = np.vstack(points or [sites]) @ sheet.axes[:2].T
        over = np.clip([under.min(axis=0) - 0.3, under.max(axis=0) + 0.3], *span)
        over = np.where(over[1] - over[0] > 0.05, over, span)
        return (
            [span, over] if np.prod(over[1] - over[0]) < _OVER_ZONE * np.prod(span[1] - span[0]) else [span]
        )

    def _nodes_of(self, layout: Layout) -> tuple[Array, ...] | None:
        """Positions, frames, shadows and the candidate sites nearby with their weights, for any turn."""
        region, counts, pitch = self.region, np.array(layout.counts), np.array(layout.pitch)
        if (pitch[counts > 1] < _CLOSEST_PITCH_M).any():
            return None
        first = self.spans[layout.span].mean(axis=0) + layout.shift - pitch * (counts - 1) / 2
        if module := region.mount.module:
            tile = region.tile_centres(*self.spans[0])[0]
            first = tile + np.floor((first - tile) / module + 0.499) * module
        steps = np.stack(np.meshgrid(*map(np.arange, counts), indexing="ij"), axis=-1).reshape(-1, 2)
        positions, frames = region.place(first + steps * pitch)
        tree = self.candidates.geometry.tree
        visible = shadows(tree, positions, frames[:, 2], self.candidates.responses.gather.sensors)
        if visible.any():  # none in the rooms next door
            useful = visible.any(axis=1)
            positions, frames, visible = positions[useful], frames[useful], visible[useful]
        if not len(positions):
            return None
        distance, near = self._tree.query(positions, k=list(range(1, min(len(self._sites), 4) + 1)))
        lift = 0.05 * region.sheet.normal
        weights = (visibility(tree, positions[:, None] + lift, self._sites[near] + lift) + 1e-9) / (
            distance + 1e-3
        ) ** 2
        return (
            positions,
            frames,
            visible,
            near,
            (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32),
        )

    def _spots_of(self, layout: Layout) -> Spots | None:
        nodes = self._nodes(layout._replace(turn=0))
        if nodes is None:
            return None
        positions, upright, visible, near, weights = nodes
        candidates, turns = self.candidates, self.region.turns
        frames = candidates.poses.turns[turns[layout.turn]] @ upright
        borrowed = self._first_pose + near * len(turns) + layout.turn, weights
        sources = Sources(positions, frames, np.arange(len(positions)), visible)
        return Spots(sources, candidates.zones, Clearance(candidates.geometry, positions, frames), borrowed)
