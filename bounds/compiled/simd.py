"""A vector of 32 numbers as one value in a kernel, which LLVM maps to the CPU's vector registers.

Numba vectorises such short loops badly or not at all. With these the kernels are both faster and
closer to their formulas. There are two kinds:

- Of float32. `+`, `-` and `*` take a vector or a number on the left, and a vector on the right.
  Sums are reordered, so none of these may enter a safe evaluation.
- Of uint16, which fill one cache line. These are exact.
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
from numpy.typing import DTypeLike, NDArray

LANES = 32
"""A power of two, or LLVM pads the type."""
CACHE_LINE = 64

Singles: TypeAlias = NDArray[np.float32]
Shorts: TypeAlias = NDArray[np.uint16]
Typed: TypeAlias = tuple[Any, Callable[..., Any]]
"""An intrinsic's signature and the function that emits its code."""

intrinsic: Callable[..., Any] = extending.intrinsic  # its own types count the hidden argument

_WIDE = ir.VectorType(ir.IntType(32), LANES)
_FLAGS = ("contract", "reassoc", "nnan", "nsz")


def aligned(*shape: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    """Zeros whose last axis is padded to whole vectors, none straddling cache lines."""
    shape = (*shape[:-1], -(-shape[-1] // LANES) * LANES)
    count = math.prod(shape)
    raw = np.zeros(count + CACHE_LINE, dtype)
    skip = -ctypes.addressof(ctypes.c_char.from_buffer(raw.data)) % CACHE_LINE // raw.itemsize
    return raw[skip : skip + count].reshape(shape)


class _Vector(types.Type):
    def __init__(self, number: Any, element: Any, suffix: str) -> None:
        super().__init__(f"Vector({number})")
        self.number, self.alignment = number, number.bitwidth // 8
        self.llvm, self.suffix = ir.VectorType(element, LANES), f"v{LANES}{suffix}"


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.llvm)


_singles = _Vector(types.float32, ir.FloatType(), "f32")
_shorts = _Vector(types.uint16, ir.IntType(16), "i16")
_VECTOR_OF = {vector.number: vector for vector in (_singles, _shorts)}


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Of vector number args[1] in the array args[0]."""
    array = signature.args[0]
    data = context.make_array(array)(context, builder, args[0]).data
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _VECTOR_OF[array.dtype].llvm.as_pointer()), [index])


def _spread(context: Any, builder: Any, vector: _Vector, kind: Any, value: Any) -> Any:
    if kind == vector:
        return value
    number = context.cast(builder, value, kind, vector.number)
    first = builder.insert_element(vector.llvm(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WIDE(None))


def _llvm(name: str, result: Any, *operands: _Vector, first: tuple[Any, ...] = ()) -> Typed:
    """LLVM's intrinsic of this name. It takes the constants `first` before the operands."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        args = [*first, *args]
        kind = ir.FunctionType(context.get_value_type(result), [arg.type for arg in args])
        function = builder.module.declare_intrinsic(f"llvm.{name}.{operands[0].suffix}", fnty=kind)
        return builder.call(function, args, fastmath=_FLAGS if operands[0] == _singles else ())

    return result(*operands), emit


# For both kinds


@intrinsic
def load(_: Any, array: Any, index: Any) -> Typed:
    """Vector number `index` of a contiguous array."""
    vector = _VECTOR_OF[array.dtype]
    return vector(array, index), lambda c, b, s, a: b.load(
        _address(c, b, s, a), align=vector.alignment
    )


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Typed:
    vector = _VECTOR_OF[array.dtype]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=vector.alignment)

    return types.none(array, index, vector), emit


@intrinsic
def splat(_: Any, number: Any) -> Typed:
    """The vector that has this number in every lane: of uint16 for an integer, else of float32."""
    vector = _shorts if isinstance(number, types.Integer) else _singles
    return vector(number), lambda c, b, s, a: _spread(c, b, vector, number, a[0])


# For float32


@intrinsic
def total(_: Any, vector: Any) -> Typed:
    return _llvm("vector.reduce.fadd", types.float32, _singles, first=(ir.FloatType()(-0.0),))


@intrinsic
def largest(_: Any, vector: Any) -> Typed:
    return _llvm("vector.reduce.fmax", types.float32, _singles)


@intrinsic
def absolute(_: Any, vector: Any) -> Typed:
    return _llvm("fabs", _singles, _singles)


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Typed:
    return _llvm("maxnum", _singles, _singles, _singles)


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @type_callable(operation)
    def result_type(_: Any) -> Callable[..., Any]:
        return lambda left, right: _singles if _singles in (left, right) else None

    @lower_builtin(operation, _Vector, _Vector)
    @lower_builtin(operation, types.Number, _Vector)
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left = _spread(context, builder, _singles, signature.args[0], args[0])
        return getattr(builder, instruction)(left, args[1], flags=_FLAGS)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


# For uint16


@intrinsic
def add(_: Any, left: Any, right: Any) -> Typed:
    """A sum that would overflow is 65,535."""
    return _llvm("uadd.sat", _shorts, _shorts, _shorts)


@intrinsic
def minimum(_: Any, left: Any, right: Any) -> Typed:
    return _llvm("umin", _shorts, _shorts, _shorts)


@intrinsic
def fraction(_: Any, left: Any, right: Any) -> Typed:
    """left * right // 65,536."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        product = builder.mul(*(builder.zext(arg, _WIDE) for arg in args))
        return builder.trunc(builder.lshr(product, _WIDE([16] * LANES)), _shorts.llvm)

    return _shorts(_shorts, _shorts), emit


@intrinsic
def where_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Typed:
    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", args[0], args[1]), args[2], args[3])

    return _shorts(_shorts, _shorts, _shorts, _shorts), emit
