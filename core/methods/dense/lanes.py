"""A numba type that holds one float per sample of a matching window, in vector registers.

numba vectorises a loop only when LLVM happens to see how, and never across a gather. These few operations
state the vectors outright. They are plain LLVM IR, which it lowers to AVX-512, AVX2, NEON or scalar code.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

COUNT = 32

intrinsic: Any = extending.intrinsic  # callers leave out the first argument, which its own type hints do not know

_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_FLOATS, _INTS = ir.VectorType(_FLOAT, COUNT), ir.VectorType(_INT, COUNT)
_FAST = ("contract", "arcp", "reassoc", "nsz")


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{COUNT}")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _spread(builder: Any, scalar: Any) -> Any:
    vector = ir.Constant(ir.VectorType(scalar.type, COUNT), ir.Undefined)
    first = builder.insert_element(vector, scalar, _INT(0))
    return builder.shuffle_vector(first, vector, ir.Constant(_INTS, None))


def _as_lanes(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _LANES:
        return value
    return _spread(builder, context.cast(builder, value, numba_type, types.float32))


def _call(builder: Any, name: str, result: Any, arguments: list[Any], **flags: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments, **flags)


def _define(python_operator: Callable[..., Any], instruction: str) -> None:
    """Give an arithmetic operator its meaning between lanes, and between lanes and a number."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            a, b = (_as_lanes(context, builder, values[i], signature.args[i]) for i in range(2))
            return getattr(builder, instruction)(a, b, flags=_FAST)

        return _LANES(left, right), generate

    @overload(python_operator, jit_options={"forceinline": True})
    def _(left: Any, right: Any) -> Any:
        def implementation(left: Any, right: Any) -> Any:
            return apply(left, right)

        return implementation if _LANES in (left, right) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@intrinsic
def load(_: Any, row: Any) -> Any:
    """The first COUNT values of a contiguous float32 array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.load(builder.bitcast(data, _FLOATS.as_pointer()), align=4)

    return _LANES(row), generate


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum over the lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        name = f"llvm.vector.reduce.fadd.v{COUNT}f32"
        return _call(builder, name, _FLOAT, [_FLOAT(-0.0), values[0]], fastmath=_FAST)

    return types.float32(lanes), generate


def _clamp(builder: Any, lanes: Any, last: Any) -> Any:
    """Into 0..last. NaN becomes 0, so that no coordinate can address memory outside the image."""
    zero, high = ir.Constant(_FLOATS, None), _spread(builder, builder.sitofp(last, _FLOAT))
    lanes = builder.select(builder.fcmp_ordered(">", lanes, zero), lanes, zero)
    return builder.select(builder.fcmp_ordered("<", lanes, high), lanes, high)


def _gather(builder: Any, data: Any, indices: Any) -> Any:
    # llvmlite cannot type a vector of addresses, so the instruction's type is set afterwards.
    addresses = builder.gep(data, [indices], inbounds=True, source_etype=_INT)
    addresses.type = ir.VectorType(data.type, COUNT)
    every_lane = ir.Constant(ir.VectorType(ir.IntType(1), COUNT), [1] * COUNT)
    arguments = [addresses, _INT(4), every_lane, ir.Constant(_INTS, None)]
    return _call(builder, f"llvm.masked.gather.v{COUNT}i32.v{COUNT}p0", _INTS, arguments)


@intrinsic
def sample(_: Any, packed: Any, start: Any, width: Any, height: Any, x: Any, y: Any) -> Any:
    """Bilinear grey values at (x, y), with pixel centres at whole numbers and the border repeated.

    The image lies row by row in the uint32 array `packed` from `start`. Each word holds a pixel and its
    right, lower and lower-right neighbour, lowest byte first, so one gather fetches all four.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        data = builder.gep(data, [context.cast(builder, values[1], signature.args[1], types.intp)])
        columns, rows = (context.cast(builder, values[i], signature.args[i], types.int32) for i in (2, 3))
        at_x = _clamp(builder, values[4], builder.sub(columns, _INT(1)))
        at_y = _clamp(builder, values[5], builder.sub(rows, _INT(1)))
        column, row = builder.fptosi(at_x, _INTS), builder.fptosi(at_y, _INTS)
        words = _gather(builder, data, builder.add(builder.mul(row, _spread(builder, columns)), column))

        def grey(byte: int) -> Any:
            shifted = builder.lshr(words, ir.Constant(_INTS, [8 * byte] * COUNT))
            return builder.sitofp(builder.and_(shifted, ir.Constant(_INTS, [255] * COUNT)), _FLOATS)

        def blend(a: Any, b: Any, share: Any) -> Any:
            return builder.fadd(a, builder.fmul(builder.fsub(b, a), share, flags=_FAST), flags=_FAST)

        right = builder.fsub(at_x, builder.sitofp(column, _FLOATS))
        down = builder.fsub(at_y, builder.sitofp(row, _FLOATS))
        return blend(blend(grey(0), grey(1), right), blend(grey(2), grey(3), right), down)

    return _LANES(packed, start, width, height, x, y), generate
