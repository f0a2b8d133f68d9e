"""A block of 32 float32 as one value in a kernel, which LLVM maps to the CPU's vector registers.

Numba vectorises such short loops badly or not at all. With these the low-rank kernels are both
faster and closer to their formulas. `+`, `-` and `*` take a block or a number on
the left, and a block on the right.
Sums are reordered, so nothing here may enter a safe evaluation.
"""

import ctypes
import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

LANES = 32
"""A power of two, or LLVM pads the type."""
CACHE_LINE = 64

Singles: TypeAlias = NDArray[np.float32]
Typed: TypeAlias = tuple[Any, Callable[..., Any]]
"""An intrinsic's signature and the function that emits its code."""

intrinsic: Callable[..., Any] = extending.intrinsic  # its own types count the hidden argument

_FLOAT = ir.FloatType()
_VECTOR = ir.VectorType(_FLOAT, LANES)
_FLAGS = ("contract", "reassoc", "nnan", "nsz")


def aligned(*shape: int) -> Singles:
    """Zeros whose last axis is padded to whole blocks of LANES, none straddling cache lines."""
    shape = (*shape[:-1], -(-shape[-1] // LANES) * LANES)
    count = math.prod(shape)
    raw = np.zeros(count + CACHE_LINE // 4, np.float32)
    skip = -ctypes.addressof(ctypes.c_char.from_buffer(raw.data)) % CACHE_LINE // 4
    return raw[skip : skip + count].reshape(shape)


class _BlockType(types.Type):
    pass


_block = _BlockType("Block")


@register_model(_BlockType)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def address(vector: Any, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Of vector number args[1] in the array args[0]."""
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [index])


def _spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _block:
        return value
    single = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_VECTOR(None), single, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    function = builder.module.declare_intrinsic(f"llvm.{name}.v{LANES}f32", fnty=kind)
    return builder.call(function, args, fastmath=_FLAGS)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Typed:
    """Block `index` of a contiguous float32 array."""
    return _block(array, index), lambda c, b, s, a: b.load(address(_VECTOR, c, b, s, a), align=4)


@intrinsic
def store(_: Any, array: Any, index: Any, block: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], address(_VECTOR, context, builder, signature, args), align=4)

    return types.none(array, index, _block), emit


@intrinsic
def splat(_: Any, number: Any) -> Typed:
    """The block that has this number in every lane."""
    return _block(number), lambda c, b, s, a: _spread(c, b, number, a[0])


@intrinsic
def total(_: Any, block: Any) -> Typed:
    zero = _FLOAT(-0.0)
    return types.float32(_block), lambda c, b, s, a: _call(
        b, "vector.reduce.fadd", _FLOAT, zero, *a
    )


@intrinsic
def largest(_: Any, block: Any) -> Typed:
    return types.float32(_block), lambda c, b, s, a: _call(b, "vector.reduce.fmax", _FLOAT, *a)


@intrinsic
def absolute(_: Any, block: Any) -> Typed:
    return _block(_block), lambda c, b, s, a: _call(b, "fabs", _VECTOR, *a)


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Typed:
    return _block(_block, _block), lambda c, b, s, a: _call(b, "maxnum", _VECTOR, *a)


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @type_callable(operation)
    def result_type(_: Any) -> Callable[..., Any]:
        return lambda left, right: _block if _block in (left, right) else None

    @lower_builtin(operation, _BlockType, _BlockType)
    @lower_builtin(operation, types.Number, _BlockType)
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left = _spread(context, builder, signature.args[0], args[0])
        return getattr(builder, instruction)(left, args[1], flags=_FLAGS)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
