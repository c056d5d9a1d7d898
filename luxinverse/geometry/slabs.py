"""A ray against eight boxes at once. numba does not vectorise so short a loop, so this is written in LLVM's terms."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

WIDTH = 8

_LANES = ir.VectorType(ir.FloatType(), WIDTH)


@intrinsic
def _boxes_met(_typing: Any, boxes: Any, node: Any, origin: Any, inverse: Any, limit: Any, entries: Any) -> Any:
    def build(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        table, index, start, slope, reach, out = arguments
        first = builder.mul(index, index.type(6))

        def everywhere(value: Any) -> Any:
            one = builder.insert_element(_LANES(None), builder.fptrunc(value, _LANES.element), cgutils.int32_t(0))
            return builder.shuffle_vector(one, one, ir.VectorType(cgutils.int32_t, WIDTH)(None))

        def distances(axis: int, leaving: bool) -> Any:
            rate = builder.extract_value(slope, axis)
            upper = builder.fcmp_ordered(">=" if leaving else "<", rate, rate.type(0))
            side = builder.add(first, builder.select(upper, index.type(axis + 3), index.type(axis)))
            planes = builder.load(builder.gep(builder.bitcast(table, _LANES.as_pointer()), [side]), align=4)
            return builder.fmul(builder.fsub(planes, everywhere(builder.extract_value(start, axis))), everywhere(rate))

        near, far = _LANES(None), everywhere(reach)
        for axis in range(3):
            low, high = distances(axis, False), distances(axis, True)
            near = builder.select(builder.fcmp_ordered(">", low, near), low, near)
            far = builder.select(builder.fcmp_ordered("<", high, far), high, far)
        builder.store(near, builder.bitcast(out, _LANES.as_pointer()), align=4)
        met = builder.bitcast(builder.fcmp_ordered("<=", near, far), ir.IntType(WIDTH))
        return builder.zext(met, ir.IntType(64))

    return types.int64(boxes, types.int64, origin, inverse, types.float64, entries), build


boxes_met = cast(Callable[..., int], _boxes_met)
"""Inside compiled code: a bit for each of a node's boxes that the ray meets within `limit`.

`boxes` is `flat` float32 [node, lower xyz then upper xyz, WIDTH], and `inverse` is 1 / direction. The distances at
which the ray enters them are written to `entries`.
"""

lowest_bit = cast(Callable[[int], int], numbers.trailing_zeros)
