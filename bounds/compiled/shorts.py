"""A row of 32 unsigned 16-bit integers as one value in a kernel: one cache line, and exact."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import models, register_model
from numpy.typing import NDArray

from bounds.compiled.simd import LANES, Typed, address, aligned, intrinsic

Shorts: TypeAlias = NDArray[np.uint16]

_VECTOR = ir.VectorType(ir.IntType(16), LANES)
_WIDE = ir.VectorType(ir.IntType(32), LANES)


def rows(count: int) -> Shorts:
    """That many rows of zeros, none straddling cache lines."""
    return aligned(count * LANES // 2).view(np.uint16)[: count * LANES].reshape(count, LANES)


class _RowType(types.Type):
    pass


_row = _RowType("Row")


@register_model(_RowType)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR])
        function = builder.module.declare_intrinsic(f"llvm.{name}.v{LANES}i16", fnty=kind)
        return builder.call(function, args)

    return emit


@intrinsic
def load(_: Any, array: Any, index: Any) -> Typed:
    return _row(array, index), lambda c, b, s, a: b.load(address(_VECTOR, c, b, s, a), align=2)


@intrinsic
def store(_: Any, array: Any, index: Any, row: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], address(_VECTOR, context, builder, signature, args), align=2)

    return types.none(array, index, _row), emit


@intrinsic
def splat(_: Any, number: Any) -> Typed:
    """The row that has this number in every lane."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        short = context.cast(builder, args[0], number, types.uint16)
        first = builder.insert_element(_VECTOR(None), short, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _WIDE(None))

    return _row(number), emit


@intrinsic
def add(_: Any, left: Any, right: Any) -> Typed:
    """A sum that would overflow is 65,535."""
    return _row(_row, _row), _llvm("uadd.sat")


@intrinsic
def minimum(_: Any, left: Any, right: Any) -> Typed:
    return _row(_row, _row), _llvm("umin")


@intrinsic
def fraction(_: Any, left: Any, right: Any) -> Typed:
    """left * right // 65,536."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        product = builder.mul(*(builder.zext(arg, _WIDE) for arg in args))
        return builder.trunc(builder.lshr(product, _WIDE([16] * LANES)), _VECTOR)

    return _row(_row, _row), emit


@intrinsic
def where_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Typed:
    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", args[0], args[1]), args[2], args[3])

    return _row(_row, _row, _row, _row), emit
