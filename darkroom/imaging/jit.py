"""Compiled per-pixel loops, and arithmetic that lets the compiler vectorise them.

A Python literal makes numba widen to float64 and halves the speed, hence `f32` all over kernels.
They spell out their loops, since each array expression takes tenths of a second to compile.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, register_jitable

from darkroom.imaging.kernel_cache import adapt_cache

Function = TypeVar("Function", bound=Callable[..., Any])
f32 = cast(Callable[[Any], float], np.float32)
_bits: Any = np.int32
_float: Any = np.float32
ZERO, HALF, ONE = f32(0), f32(0.5), f32(1)
TINY = f32(1e-12)

_OPTIONS: dict[str, Any] = {
    "no_cfunc_wrapper": True,
    "nogil": True,
    "fastmath": True,
    "error_model": "numpy",
}


def kernel(function: Function) -> Function:
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # Neither the install nor the user's cache folder can be written.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    adapt_cache(compiled)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A piece of a kernel. It makes and returns no array, and so need not count references."""
    return cast(Function, register_jitable(forceinline=True, _nrt=False, **_OPTIONS)(function))


def _vectorise(typing_context: Any) -> Any:
    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # llvmlite's own `add` refuses the attributes that it has no list of.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        for argument in builder.function.args:
            if argument.type.is_pointer and argument.name.endswith(".4"):  # An array's data.
                argument.add_attribute("noalias")
        return context.get_dummy_value()

    return numba.void(), mark


vectorise = cast(Callable[[], None], intrinsic(_vectorise))
"""Opens a kernel that writes to no array which another of its arguments shares.

The compiler can then vectorise table look-ups too, and uses the widest vectors that there are.
"""


def _keep_plain(typing_context: Any) -> Any:
    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return numba.void(), mark


keep_plain = cast(Callable[[], None], intrinsic(_keep_plain))
"""Opens a kernel whose loops gain nothing from vectors or unrolling. It compiles much sooner."""


def _weigh_square(
    typing_context: Any, plane: Any, at: Any, stride: Any, across: Any, down: Any, index: Any
) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        plane, at, stride, across, down, index = arguments
        four, lane = ir.VectorType(ir.FloatType(), 4), ir.IntType(32)
        fast = ("fast",)

        def load(position: int, array: Any, offset: Any) -> Any:
            data = context.make_array(signature.args[position])(context, builder, array).data
            return builder.load(
                builder.bitcast(builder.gep(data, [offset]), four.as_pointer()), align=4
            )

        def shuffled(vector: Any, *lanes: int) -> Any:
            return builder.shuffle_vector(
                vector, vector, ir.Constant(ir.VectorType(lane, 4), lanes)
            )

        total, row_weights = ir.Constant(four, [0.0] * 4), load(4, down, index)
        for row in range(4):
            weighted = builder.fmul(
                load(0, plane, at), shuffled(row_weights, *[row] * 4), flags=fast
            )
            total, at = builder.fadd(total, weighted, flags=fast), builder.add(at, stride)
        total = builder.fmul(total, load(3, across, index))
        total = builder.fadd(total, shuffled(total, 2, 3, 0, 1))
        return builder.extract_element(builder.fadd(total, shuffled(total, 1, 0, 3, 2)), lane(0))

    return numba.float32(plane, numba.intp, numba.intp, across, down, numba.intp), build


weigh_square = cast(Callable[[Any, int, int, Any, Any, int], float], intrinsic(_weigh_square))
"""The weighted sum of 4x4 floats, by rows of four. The compiler would gather them one by one.

It takes a flat plane, the square's start, the stride, the weights across and down, and their start.
"""


@inline
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inline
def log2(value: float) -> float:
    """Of a positive number, to float32's precision. The library's call would not vectorise."""
    bits = _float(value).view(np.int32)
    exponent = _bits(_bits(bits - 0x3F3504F3) >> 23)  # Leaves a mantissa from √½ to √2.
    mantissa = _bits(bits - (exponent << 23)).view(np.float32)
    t = (mantissa - ONE) / (mantissa + ONE)
    s = t * t
    series = f32(2.88539008) + s * (f32(0.96179669) + s * (f32(0.57707802) + s * f32(0.42)))
    return f32(exponent) + t * series


@inline
def exp2(value: float) -> float:
    value = clamp(value, f32(-100), f32(100))
    whole = np.floor(value + HALF)
    t = (value - whole) * f32(0.69314718)
    tail = f32(1 / 24) + t * (f32(1 / 120) + t * f32(1 / 720))
    series = ONE + t * (ONE + t * (HALF + t * (f32(1 / 6) + t * tail)))
    return series * _bits((_bits(whole) + 127) << 23).view(np.float32)


@inline
def roughly_inverse_square(value: float) -> float:
    """Of a number from 1 to 1e12, from its bits alone. Within a third, continuous and falling."""
    return _bits(3 * 0x3F800000 - 2 * _float(value).view(np.int32)).view(np.float32)


@inline
def cube_root(value: float) -> float:
    """Of a positive number: a guess from its exponent, and one of Halley's steps. Within 3e-5."""
    root = _bits(_bits(f32(_float(value).view(np.int32)) * f32(1 / 3)) + 709921077).view(np.float32)
    cube = root * root * root
    return root * (cube + value + value) / (cube + cube + value)


@inline
def shoulder(value: float, knee: float, top: float) -> float:
    """Leaves values under the knee, and bends the rest so that `top` lands on 1."""
    over = max(value - knee, ZERO)
    bend = ONE / (ONE - knee) - ONE / (max(top, ONE) - knee)
    return min(value, knee) + over / (ONE + over * bend)
