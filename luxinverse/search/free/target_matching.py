"""Matching a target with a few luminaires, by variable projection.

Neighbouring luminaires can stand in for one another almost perfectly, so changing one at a time gets stuck.
Here one luminaire is chosen from every pose and beam shape at once, while the others are left free to brighten,
shift and change shape a little: their directions are projected out of the problem.
"""

import numpy as np

from ...arrays import Array, unit
from ...geometry.mesh import spread_out
from ..problem import Problem

Atom = tuple[int, int]  # a pose, and an index into `Pursuit.shapes`

_RANK = 96
_MOST_ATOMS = 400_000
_LIKE_SHAPES = 0.003
_COARSE = 120  # shapes tried at every pose; all are tried nearby
_FREEDOMS = (4, 2, 0)  # directions in which each other luminaire may change shape, stage by stage
_PASSES = 5


class Pursuit:
    @staticmethod
    def suits(problem: Problem) -> bool:
        few = 1 < problem.slots <= min(6, problem.max_types) and len(problem.candidates.near) * _COARSE <= _MOST_ATOMS
        return few and problem.thorough and not problem.rows.relative

    def __init__(self, problem: Problem) -> None:
        self.problem, self._goal = problem, slice(problem.rows.limits, None)
        self._near, self._random = problem.candidates.near, np.random.default_rng(problem.seed)
        some = [unit(self._light(pose)) for pose in spread_out(problem.candidates.spots.sources.positions, 24)]
        self._axes = np.linalg.eigh(sum(part.T @ part for part in some))[1][:, : -_RANK - 1 : -1].astype(np.float32)
        looks = np.hstack([part @ self._axes for part in some[:6]]) / len(some[:6]) ** 0.5
        self.shapes = spread_out(looks, _MOST_ATOMS // len(self._near), _LIKE_SHAPES)
        self._alike = np.argsort(-looks[self.shapes] @ looks[self.shapes].T, axis=1, kind="stable")[:, :60]
        self._atoms = np.empty((len(self._near), len(self.shapes), self._axes.shape[1]), np.float32)
        for pose, atoms in enumerate(self._atoms):
            atoms[:] = unit(self._light(pose)[self.shapes] @ self._axes)
        self._coarse = np.ascontiguousarray(self._atoms[:, :_COARSE])
        self._best: list[list[Atom]] = []

    def search(self, base: Array, starts: int) -> list[tuple[int, Array]]:
        """The best poses found, each with the rows that a luminaire of any strength would ideally add there."""
        wanted = ((self.problem.rows.lower - base)[self._goal] @ self._axes).astype(np.float32)
        found = [self._descend(wanted, atoms, _FREEDOMS[1:]) for atoms in self._best]
        for _ in range(starts):
            if not (found and self.problem.clock.over()):
                drawn = self._random.integers(self._coarse.shape[:2], size=(self.problem.slots, 2))
                found.append(self._descend(wanted, list(map(tuple, drawn.tolist())), _FREEDOMS))
        self._best = [list(atoms) for atoms in dict.fromkeys(atoms for _, atoms in sorted(found))][:3]
        ideal = []
        for (pose, shape), strength in zip(self._best[0], self._fit(wanted, self._best[0])[1], strict=True):
            column = self.problem.block(self.shapes[shape])[pose]
            ideal.append(
                (pose, column * max(strength, 0) / max(np.linalg.norm(column[self._goal] @ self._axes), 1e-30))
            )
        return ideal

    def _light(self, pose: int) -> Array:
        return self.problem.rows.of(self.problem.candidates.responses.catalogue_at(pose).T)[:, self._goal]

    def _fit(self, wanted: Array, atoms: list[Atom]) -> tuple[float, Array]:
        columns = np.array([self._atoms[atom] for atom in atoms]).T
        strengths = np.linalg.lstsq(columns, wanted, rcond=None)[0]
        return float(np.linalg.norm(wanted - columns @ np.maximum(strengths, 0))), strengths

    def _descend(self, wanted: Array, atoms: list[Atom], stages: tuple[int, ...]) -> tuple[float, tuple[Atom, ...]]:
        atoms = list(atoms)
        best = self._fit(wanted, atoms)[0], tuple(sorted(atoms))
        for freedom in stages:
            for turn in range(_PASSES):
                before = list(atoms)
                for i in range(len(atoms)):
                    free = self._directions(atoms[:i] + atoms[i + 1 :], freedom)
                    centres = {atoms[i][0], _best_atom(self._coarse, wanted, free)[0] if turn == 0 else atoms[i][0]}
                    poses = np.unique(self._near[sorted(centres)])
                    index, shape = _best_atom(self._atoms[poses], wanted, free)
                    atoms[i] = int(poses[index]), shape
                best = min(best, (self._fit(wanted, atoms)[0], tuple(sorted(atoms))))
                if atoms == before:
                    break
        return best

    def _directions(self, atoms: list[Atom], freedom: int) -> Array:
        """Orthonormal columns for what these luminaires can do by small changes."""
        directions = [self._atoms[atom] for atom in atoms]
        for pose, shape in atoms if freedom else []:
            shifted, reshaped = (self._atoms[self._near[pose, :5], shape], self._atoms[pose, self._alike[shape]])
            for others, count in (shifted, 2), (reshaped, freedom - 1):
                steps = others - self._atoms[pose, shape]
                directions += list(np.linalg.eigh(steps @ steps.T)[1][:, -count:].T @ steps)
        return np.linalg.qr(np.array(directions).T)[0]


def _best_atom(atoms: Array, wanted: Array, free: Array) -> Atom:
    """The atom that explains the most of what the free directions leave."""
    left: Array = wanted - free @ (free.T @ wanted)
    along = np.vstack([left, free.T]) @ atoms.reshape(-1, len(wanted)).T
    gain = np.maximum(along[0], 0) ** 2 / np.maximum(1 - np.einsum("ij,ij->j", along[1:], along[1:]), 2e-5)
    index, shape = divmod(int(gain.argmax()), atoms.shape[1])
    return index, shape
