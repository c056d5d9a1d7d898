"""The light of any drawing of one family, from that of single luminaires on a fine lattice over the ceiling."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ...arrays import Array
from ..layers.draft import crossings
from .drawn import DrawnDesign

_STEP = 0.13  # of the ceiling's height
_CORNERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])


@dataclass(eq=False)
class QuickLight:
    design: DrawnDesign
    box: Array  # of the ceiling
    way: int  # the axis that the bodies lie along

    def rows_of(self, drawings: Array) -> Array:
        """[step, drawing, row]. Discomfort goes with the square of the lumens, and all else with them."""
        is_there = ~np.isnan(drawings[..., 0])
        cells, shares = np.divmod((drawings[is_there] - self.box[0]) / self._step_m, 1)
        corners = (cells.astype(int)[:, None] + _CORNERS).clip(0, self._shape - 1) @ [self._shape[1], 1]
        weights = np.abs(1 - _CORNERS - shares[:, None]).prod(axis=2).astype(np.float32)
        owners = np.repeat(np.nonzero(is_there)[0], len(_CORNERS))
        linear, squared, nearest = self._columns
        mix = sparse.csr_array((weights.ravel(), (owners, nearest[corners.ravel()])), (len(drawings), len(linear)))
        values = self._scales[:, None, None] * (mix @ linear)
        values[..., self._glare] += self._scales[:, None, None] ** 2 * (mix @ squared)
        return np.asarray(values)

    @cached_property
    def _scales(self) -> Array:
        lumens = np.array([self.design.plan.problem.candidates.products[one].lumens for one in self.design.steps])
        return np.asarray(lumens / lumens[0], np.float32)

    @cached_property
    def _glare(self) -> Array:
        rows = self.design.plan.problem.rows
        return np.concatenate([np.zeros(0, int), *(np.arange(len(rows.lower))[one.rows] for one in rows.glare)])

    @cached_property
    def _step_m(self) -> float:
        return _STEP * self.design.ceiling.height_m

    @cached_property
    def _shape(self) -> Array:
        return np.ceil(np.ptp(self.box, axis=0) / self._step_m).astype(int) + 1

    @cached_property
    def _columns(self) -> tuple[Array, Array, Array]:
        """[place, row] of the first step, in two parts; and the nearest place to each node of the lattice."""
        design, ceiling = self.design, self.design.ceiling
        nodes = self.box[0] + self._step_m * crossings(*map(np.arange, self._shape))
        uv = np.vstack([nodes, design.drawing[:1]])  # a narrow ceiling may have room at no node
        along = np.tile(design.axes[self.way], (len(uv), 1))
        places, is_free = ceiling.set_out(uv @ design.axes, along, None)
        is_free &= ceiling.holds(uv @ design.axes, along, 0.1, 0.1)
        is_free[-1] = not is_free[:-1].any()
        places = places.some(is_free)
        linear = design.plan.arrays.columns(ceiling, places, design.steps[0]).astype(np.float32)
        squared = np.zeros((len(linear), len(self._glare)), np.float32)
        if len(self._glare) and (scale := self._scales[-1]) != 1:
            other = design.plan.arrays.columns(ceiling, places, design.steps[-1])[:, self._glare]
            squared[:] = (other - scale * linear[:, self._glare]) / (scale**2 - scale)
            linear[:, self._glare] -= squared
        return linear, squared, cKDTree(uv[is_free]).query(nodes)[1]
