"""Exponentials and logarithms of `Lanes`, good to about 1e-14. numba has no vector form of either."""

import math
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.extending import intrinsic

from model.core.lanes import LANES, WIDTH

_FLOATS, _BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(64), WIDTH)
_ROUNDER = 1.5 * 2**52  # Adding this leaves the nearest whole number in a float's lowest bits.
_ROUNDER_BITS, _ROOT_HALF_BITS = 0x4338000000000000, 0x3FE6A09E667F3BCD
_MANTISSA_BITS = 52


def _floats(value: float) -> Any:
    return _FLOATS([value] * WIDTH)


def _bits(value: int) -> Any:
    return _BITS([value] * WIDTH)


def _polynomial(builder: Any, x: Any, coefficients: list[float]) -> Any:
    total = _floats(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = builder.fadd(builder.fmul(total, x, flags=["contract"]), _floats(coefficient), flags=["contract"])
    return total


def _elementwise(emit: Callable[[Any, Any], Any]) -> Callable[[Any], Any]:
    def definition(typing: Any, value: Any) -> Any:
        return LANES(LANES), lambda context, builder, signature, values: emit(builder, values[0])

    return cast(Callable[[Any], Any], intrinsic(definition))


@_elementwise
def exp(builder: Any, x: Any) -> Any:
    """For x between -700 and 700: 2^n times a Taylor series in what is left."""
    shifted = builder.fadd(builder.fmul(x, _floats(1 / math.log(2))), _floats(_ROUNDER))
    rest = builder.fsub(x, builder.fmul(builder.fsub(shifted, _floats(_ROUNDER)), _floats(math.log(2))))
    power = builder.shl(builder.add(builder.bitcast(shifted, _BITS), _bits(1023)), _bits(_MANTISSA_BITS))
    series = _polynomial(builder, rest, [1 / math.factorial(order) for order in range(12)])
    return builder.fmul(series, builder.bitcast(power, _FLOATS))


@_elementwise
def log(builder: Any, x: Any) -> Any:
    """For positive x: n ln 2, plus the series of 2 artanh for the factor near 1 that is left. NaN stays NaN."""
    bits = builder.bitcast(x, _BITS)
    exponent = builder.ashr(builder.sub(bits, _bits(_ROOT_HALF_BITS)), _bits(_MANTISSA_BITS))
    factor = builder.bitcast(builder.sub(bits, builder.shl(exponent, _bits(_MANTISSA_BITS))), _FLOATS)
    whole = builder.fsub(builder.bitcast(builder.add(exponent, _bits(_ROUNDER_BITS)), _FLOATS), _floats(_ROUNDER))
    ratio = builder.fdiv(builder.fsub(factor, _floats(1.0)), builder.fadd(factor, _floats(1.0)))
    series = _polynomial(builder, builder.fmul(ratio, ratio), [2 / order for order in range(1, 18, 2)])
    answer = builder.fadd(builder.fmul(whole, _floats(math.log(2))), builder.fmul(ratio, series))
    return builder.fadd(answer, builder.fsub(x, x))
