"""A vector of single-precision numbers as a Numba type: one lane an analysis.

Arithmetic on it is emitted as LLVM vector instructions, so the kernel reads as scalar code and
never depends on automatic vectorisation. LLVM maps it to AVX-512, AVX2, SSE or NEON.
"""

import operator
import platform
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.codegen import get_host_cpu_features
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

Lanes = Any  # one number a lane
Mask = Any  # one truth value a lane
View = Any  # named fields of `Lanes` in memory

_IS_X86 = platform.machine().lower() in ("x86_64", "amd64")


_FEATURES = numba.config.CPU_FEATURES  # type: ignore[attr-defined]
_HAS_AVX512 = "+avx512dq" in (get_host_cpu_features() if _FEATURES is None else _FEATURES)

WIDTH = 16 if _HAS_AVX512 else 8

_I32 = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTEGERS = ir.VectorType(_I32, WIDTH)
_MANTISSA_BITS = 23

_INLINE: dict[str, Any] = {
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
inlined = numba.njit(error_model="numpy", **_INLINE)


class _VectorType(types.Type):
    def __init__(self, name: str, machine_type: ir.Type) -> None:
        super().__init__(name)
        self.machine_type = machine_type


class _ViewType(types.Type):
    def __init__(self, fields: tuple[str, ...]) -> None:
        super().__init__(f"View({fields[0]}, {fields[-1]}, {len(fields)})")
        self.fields = fields
        self.machine_type = _FLOATS.as_pointer()


@register_model(_VectorType)
@register_model(_ViewType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.machine_type)


_LANES = _VectorType("Lanes", _FLOATS)
_MASK = _VectorType("Mask", ir.VectorType(ir.IntType(1), WIDTH))


def _as_vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, _VectorType):
        return value
    single = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_FLOATS(ir.Undefined), single, _I32(0))
    return builder.shuffle_vector(first, first, _INTEGERS(None))


def _define(function: Any, result: Any, emit: Callable[..., Any], arity: int = 2) -> None:
    """Give `function` a meaning for vectors. Plain numbers among its operands fill every lane."""

    def result_of(*operands: Any) -> Any:
        is_ours = getattr(function, "__module__", "") == __name__
        return result if is_ours or any(isinstance(x, _VectorType) for x in operands) else None

    typers: dict[int, Any] = {
        1: lambda a: result_of(a),
        2: lambda a, b: result_of(a, b),
        3: lambda a, b, c: result_of(a, b, c),
    }
    type_callable(function)(lambda context: typers[arity])  # type: ignore[type-var]

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = zip(signature.args, values, strict=True)
        return emit(builder, *(_as_vector(context, builder, *each) for each in operands))

    if getattr(function, "__module__", "") == __name__:
        lower_builtin(function, *[types.Any] * arity)(lower)
        return
    lower_builtin(function, *[_VectorType] * arity)(lower)
    if arity == 2:
        lower_builtin(function, _VectorType, types.Number)(lower)
        lower_builtin(function, types.Number, _VectorType)(lower)


def _call(builder: Any, name: str, result: Any, *operands: Any) -> Any:
    prototype = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), operands)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"])


def _comparison(relation: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(relation, a, b)


def _choice(relation: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(relation, a, b), a, b)


_larger, _smaller = _choice(">"), _choice("<")


def _integers(value: int) -> Any:
    return _INTEGERS([value] * WIDTH)


def every(number: float) -> Lanes:
    """The same number in every lane."""


def where(mask: Mask, chosen: Lanes, otherwise: Lanes) -> Lanes:
    """Lane by lane, `chosen if mask else otherwise`."""


def larger(a: Lanes, b: Lanes) -> Lanes:
    """The maximum; b if either is not a number."""


def smaller(a: Lanes, b: Lanes) -> Lanes:
    """The minimum; b if either is not a number."""


def any_lane(mask: Mask) -> Any:
    """Whether the mask holds in some lane."""


def lane_bits(mask: Mask) -> Any:
    """The mask as a whole number, with lane 0 in its lowest bit."""


def peak(so_far: Lanes, value: Lanes) -> Lanes:
    """The larger of a peak and the size of a value."""


def clamped(value: Lanes, limit: Lanes) -> Lanes:
    """The value, held between -limit and limit."""


def root(x: Lanes) -> Lanes:
    """The square root."""


def _exponent(x: Lanes) -> Lanes:
    """The whole number e for which |x| / 2^e lies from 1 to 2; -127 at 0."""


def _mantissa(x: Lanes) -> Lanes:
    """|x| / 2^e for that e."""


def _fraction(x: Lanes) -> Lanes:
    """x - floor(x)."""


def _times_power_of_two(x: Lanes, power: Lanes) -> Lanes:
    """x 2^floor(power). Below 2^-100 it is only known to be that small."""


def _fabs(builder: Any, x: Any) -> Any:
    return _call(builder, f"llvm.fabs.v{WIDTH}f32", _FLOATS, x)


def _floor(builder: Any, x: Any) -> Any:
    return _call(builder, f"llvm.floor.v{WIDTH}f32", _FLOATS, x)


def _portable_exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(_fabs(builder, x), _INTEGERS), _integers(_MANTISSA_BITS))
    return builder.sitofp(builder.sub(biased, _integers(127)), _FLOATS)


def _portable_mantissa(builder: Any, x: Any) -> Any:
    bits = builder.and_(builder.bitcast(x, _INTEGERS), _integers(2**_MANTISSA_BITS - 1))
    return builder.bitcast(builder.or_(bits, _integers(127 << _MANTISSA_BITS)), _FLOATS)


def _portable_scaling(builder: Any, x: Any, power: Any) -> Any:
    whole = _larger(builder, _floor(builder, power), _FLOATS([-100.0] * WIDTH))
    shift = builder.shl(builder.fptosi(whole, _INTEGERS), _integers(_MANTISSA_BITS))
    return builder.bitcast(builder.add(builder.bitcast(x, _INTEGERS), shift), _FLOATS)


def _avx512(instruction: str, *controls: int) -> Callable[..., Any]:
    """One unmasked AVX-512 instruction, in the current rounding mode."""

    def emit(builder: Any, *operands: Any) -> Any:
        name = f"llvm.x86.avx512.mask.{instruction}.ps.512"
        unmasked = (_FLOATS(None), ir.IntType(16)(-1), _I32(4))
        return _call(builder, name, _FLOATS, *operands, *map(_I32, controls), *unmasked)

    return emit


def _any_bit(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


def _all_bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64))


for _function in (operator.add, operator.iadd):
    _define(_function, _LANES, _arithmetic("fadd"))
for _function in (operator.sub, operator.isub):
    _define(_function, _LANES, _arithmetic("fsub"))
_define(operator.mul, _LANES, _arithmetic("fmul"))
_define(operator.truediv, _LANES, _arithmetic("fdiv"))
_define(operator.neg, _LANES, lambda builder, x: builder.fneg(x), 1)
_define(abs, _LANES, _fabs, 1)
_define(root, _LANES, lambda builder, x: _call(builder, f"llvm.sqrt.v{WIDTH}f32", _FLOATS, x), 1)
_define(operator.gt, _MASK, _comparison(">"))
_define(operator.lt, _MASK, _comparison("<"))
_define(larger, _LANES, _larger)
_define(smaller, _LANES, _smaller)
_define(every, _LANES, lambda builder, x: x, 1)
_define(where, _LANES, lambda builder, mask, a, b: builder.select(mask, a, b), 3)
_define(any_lane, types.boolean, _any_bit, 1)
_define(lane_bits, types.int64, _all_bits, 1)
if _HAS_AVX512:  # which has one instruction for each of these
    _LOWEST_EXPONENT = _FLOATS([-127.0] * WIDTH)
    _define(peak, _LANES, _avx512("range", 0b1011))
    _define(clamped, _LANES, _avx512("range", 0b0010))
    _define(
        _exponent, _LANES, lambda b, x: _larger(b, _avx512("getexp")(b, x), _LOWEST_EXPONENT), 1
    )
    _define(_mantissa, _LANES, _avx512("getmant", 0b0100), 1)
    _define(_fraction, _LANES, _avx512("reduce", 0b1001), 1)
    _define(_times_power_of_two, _LANES, _avx512("scalef"))
else:
    _define(peak, _LANES, lambda b, so_far, x: _larger(b, so_far, _fabs(b, x)))
    _define(clamped, _LANES, lambda b, x, limit: _larger(b, _smaller(b, x, limit), b.fneg(limit)))
    _define(_exponent, _LANES, _portable_exponent, 1)
    _define(_mantissa, _LANES, _portable_mantissa, 1)
    _define(_fraction, _LANES, lambda b, x: b.fsub(x, _floor(b, x)), 1)
    _define(_times_power_of_two, _LANES, _portable_scaling)


@inlined
def exp2(x: Lanes) -> Lanes:
    """2^x within 0.011 %, for x below 127, and exact at whole numbers."""
    f = _fraction(x)
    return _times_power_of_two(1.0 + f * (0.695424347 + f * (0.226307685 + f * 0.078267968)), x)


@inlined
def log2(x: Lanes) -> Lanes:
    """The binary logarithm of |x| within 0.00012; exact at powers of two, and -127 at 0."""
    f = _mantissa(x) - 1.0
    series = 1.43872574 + f * (-0.67778397 + f * (0.321188914 - f * 0.082130684))
    return _exponent(x) + f * series


def _row(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.gep(builder.bitcast(data, _FLOATS.as_pointer()), [index])


def _number_at(typing_context: Any, array: Any, index: Any) -> Any:
    """One number of a C-ordered array, counted along its rows, with no test of the index."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.load(builder.gep(data, [values[1]]))

    return array.dtype(array, types.intp), emit


number_at: Any = intrinsic(_number_at)


def viewer(fields: tuple[str, ...]) -> Any:
    """A kernel function `(memory, row)` that names the rows of `memory` from that row on.

    `memory` is a C-ordered float32 array with WIDTH columns, from `aligned_rows`.
    """
    view_type = _ViewType(fields)

    @intrinsic
    def view(typing_context: Any, memory: Any, row: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return _row(context, builder, signature.args[0], *values)

        return view_type(memory, types.intp), emit

    return view


@infer_getattr
class _Fields(AttributeTemplate):
    key = _ViewType

    def generic_resolve(self, view: Any, name: str) -> Any:  # type: ignore[override]
        return _LANES if name in view.fields else None


@lower_getattr_generic(_ViewType)
def _load(context: Any, builder: Any, view: Any, pointer: Any, name: str) -> Any:
    return builder.load(builder.gep(pointer, [_I32(view.fields.index(name))]), align=4)


@lower_setattr_generic(_ViewType)
def _store(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    pointer, value = values
    builder.store(
        value, builder.gep(pointer, [_I32(signature.args[0].fields.index(name))]), align=4
    )


def aligned_rows(count: int) -> Any:
    """Zeroed rows of WIDTH numbers, none of which straddles a cache line."""
    memory = np.zeros(count * WIDTH + 16, np.float32)
    start = -memory.ctypes.data % 64 // 4
    return memory[start : start + count * WIDTH].reshape(count, WIDTH)


# x86 takes a hundred times longer over denormal numbers, which a decaying response reaches.
FLUSH_DENORMALS = 0x9FC0


def _swap_float_mode(typing_context: Any, mode: Any) -> Any:
    """Set this thread's x86 MXCSR register and return what it held. Does nothing elsewhere."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not _IS_X86:
            return values[0]
        slot = cgutils.alloca_once(builder, _I32)
        address = builder.bitcast(slot, cgutils.voidptr_t)
        _call(builder, "llvm.x86.sse.stmxcsr", ir.VoidType(), address)
        former = builder.load(slot)
        builder.store(values[0], slot)
        _call(builder, "llvm.x86.sse.ldmxcsr", ir.VoidType(), address)
        return former

    return types.int32(types.int32), emit


swap_float_mode: Any = intrinsic(_swap_float_mode)
