"""Lets a compiled loop ask the processor for memory before it needs it."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

_READ, _FOR_A_WHILE, _DATA = 0, 2, 1


def fetch_soon(address: int | np.uint64) -> None:
    """Only a hint, which changes nothing and cannot fail."""


@overload(fetch_soon, strict=False)  # type: ignore[untyped-decorator]
def _compiled_hint(address: Any) -> Any:
    return lambda address: _prefetch(address)


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        hint = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        options = map(number, (_READ, _FOR_A_WHILE, _DATA))
        builder.call(hint, [builder.inttoptr(arguments[0], pointer), *options])
        return context.get_dummy_value()

    return types.none(address), emit
