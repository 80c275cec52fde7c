"""Four samples as one number, so that kernels read like scalar code and always compile to vector instructions.

Numba's own loop vectoriser gives up silently whenever it cannot prove that two arrays do not overlap. Here the vectors
are explicit, and LLVM maps them to whatever the processor has. These names work only inside kernels.

A row outside its array corrupts memory. With LOCKDOWNLAB_CHECK_BOUNDS=1, which the tests set, it raises IndexError.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from model.core.compute import CHECK_BOUNDS

WIDTH = 4

Lanes: TypeAlias = Any  # WIDTH floats. Has + - * /, with other Lanes or with a float.
Rows: TypeAlias = Any  # Consecutive Lanes in memory. Has rows[i], and rows + n for the rows from n on.

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_ROW = ir.IntType(64)
# Checked rows also know how many rows of their array lie before them, and how many it has in all.
_ROWS = ir.LiteralStructType([_VECTOR.as_pointer(), _ROW, _ROW]) if CHECK_BOUNDS else _VECTOR.as_pointer()


class _LanesType(types.Type):
    pass


class _RowsType(types.Type):
    pass


LANES, ROWS = _LanesType("Lanes"), _RowsType("Rows")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_RowsType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _ROWS))


def _as_vector(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(None), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _define(operation: Any, operands: tuple[Any, ...], answer: Any, emit: Callable[..., Any]) -> None:
    """Teach numba `operation` for these operand types. `emit` takes the context, the builder and their values."""

    def type_of(*given: Any) -> Any:
        return answer if tuple(map(types.unliteral, given)) == operands else None

    typer = (lambda a, b: type_of(a, b)) if len(operands) == 2 else (lambda a, b, c: type_of(a, b, c))
    type_callable(operation)(lambda context: typer)
    patterns = [types.Integer if kind == types.intp else kind for kind in operands]
    lower_builtin(operation, *patterns)(lambda context, builder, signature, values: emit(context, builder, *values))


def _define_arithmetic(instruction: str, *operations: Any) -> None:
    def emit(context: Any, builder: Any, left: Any, right: Any) -> Any:
        return getattr(builder, instruction)(_as_vector(builder, left), _as_vector(builder, right), flags=["contract"])

    for operation in operations:
        for operands in ((LANES, LANES), (LANES, types.float64), (types.float64, LANES)):
            _define(operation, operands, LANES, emit)


def _as_rows(builder: Any, memory: Any, count: Any) -> Any:
    start = builder.bitcast(memory, _VECTOR.as_pointer())
    return cgutils.pack_struct(builder, [start, _ROW(0), count]) if CHECK_BOUNDS else start


def _skip(context: Any, builder: Any, start: Any, row: Any) -> Any:
    if not CHECK_BOUNDS:
        return builder.gep(start, [row])
    return builder.insert_value(start, builder.add(builder.extract_value(start, 1), row), 1)


def _address(context: Any, builder: Any, start: Any, row: Any) -> Any:
    """Where a row is. Every instruction that touches memory goes through this."""
    found = _skip(context, builder, start, row)
    if not CHECK_BOUNDS:
        return found
    first, position, count = cgutils.unpack_tuple(builder, found, 3)
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", position, count)):  # Unsigned, so negative is huge.
        context.call_conv.return_user_exc(builder, IndexError, ("a kernel used a row outside its array",))
    return builder.gep(first, [position])


def _load(context: Any, builder: Any, start: Any, row: Any) -> Any:
    return builder.load(_address(context, builder, start, row), align=8)


def _store(context: Any, builder: Any, start: Any, row: Any, value: Any) -> None:
    builder.store(_as_vector(builder, value), _address(context, builder, start, row), align=8)


_define_arithmetic("fadd", operator.add, operator.iadd)
_define_arithmetic("fsub", operator.sub, operator.isub)
_define_arithmetic("fmul", operator.mul, operator.imul)
_define_arithmetic("fdiv", operator.truediv)
_define(operator.add, (ROWS, types.intp), ROWS, _skip)
_define(operator.getitem, (ROWS, types.intp), LANES, _load)
_define(operator.setitem, (ROWS, types.intp, LANES), types.none, _store)
_define(operator.setitem, (ROWS, types.intp, types.float64), types.none, _store)


def _instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    """A function for kernels, which call it without the first argument. `definition` gives its type and its code."""
    return cast(Callable[..., Any], intrinsic(prefer_literal=True)(definition))


@_instruction
def rows(typing: Any, array: Any) -> Any:
    """The memory of a contiguous float array that was passed to the kernel, which keeps it alive."""
    if array.layout != "C" or array.dtype != types.float64:
        return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(array)(context, builder, values[0])
        return _as_rows(builder, given.data, builder.udiv(given.nitems, _ROW(WIDTH)))

    return ROWS(array), emit


@_instruction
def scratch(typing: Any, count: Any) -> Any:
    """A constant number of unset rows on the stack, which last until the calling function returns."""
    if not isinstance(count, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        with builder.goto_entry_block():
            memory = builder.alloca(ir.ArrayType(_VECTOR, count.literal_value))
        return _as_rows(builder, memory, _ROW(count.literal_value))

    return ROWS(count), emit


@_instruction
def clip(typing: Any, value: Any, low: Any, high: Any) -> Any:
    """Each lane held between two floats. NaN stays NaN."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, lowest, highest = (_as_vector(builder, each) for each in values)
        vector = builder.select(builder.fcmp_ordered("<", vector, lowest), lowest, vector)
        return builder.select(builder.fcmp_ordered(">", vector, highest), highest, vector)

    return LANES(LANES, types.float64, types.float64), emit


@_instruction
def sqrt(typing: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64"), values)

    return LANES(LANES), emit
