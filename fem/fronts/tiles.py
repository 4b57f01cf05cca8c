"""Square tiles that live in the processor's vector registers, for use inside numba kernels.

Most fronts are too small for a BLAS call to pay, and LLVM does not keep a block of sums in
registers by itself. So two types are added to numba: `lanes`, one register of W doubles, and
`tile`, W of them, each a column. In memory a tile is its columns one after another. The code is
plain LLVM vector arithmetic, which compiles for any processor.

Each operation is written as a function of an `Emitter` and LLVM values, and is called in a
kernel without the emitter. Nothing checks bounds.
"""

import inspect
from collections.abc import Callable
from typing import Any

import llvmlite.binding
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model


def _register_width() -> int:
    """Two tiles must fit in the registers: AVX-512 has 32 of 8 doubles, AVX2 16 of 4."""
    features = vars(numba.config)["CPU_FEATURES"]
    if features is None:
        try:
            features = llvmlite.binding.get_host_cpu_features().flatten()
        except RuntimeError:
            features = ""
    return 8 if "+avx512f" in features else 4


W = _register_width()
TILE = W * W

Value = Any  # an LLVM value
_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(ir.DoubleType(), W)
_INDICES = ir.VectorType(_INDEX, W)


class _Registers(types.Type):
    def __init__(self, name: str) -> None:
        super().__init__(name=name)


LANES, SQUARE = _Registers(f"lanes{W}"), _Registers(f"tile{W}")


@register_model(_Registers)
class _RegistersModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Registers) -> None:
        super().__init__(manager, kind, _VECTOR if kind == LANES else ir.ArrayType(_VECTOR, W))


class Emitter:
    """Writes vector instructions."""

    def __init__(self, builder: ir.IRBuilder) -> None:
        self.ir = builder

    def address(self, data: Value, at: Value, offset: int = 0) -> Value:
        return self.ir.gep(data, [self.ir.add(at, at.type(offset))])

    def load(self, data: Value, at: Value, offset: int = 0) -> Value:
        pointer = self.ir.bitcast(self.address(data, at, offset), _VECTOR.as_pointer())
        return self.ir.load(pointer, align=8)

    def store(self, lanes: Value, data: Value, at: Value, offset: int = 0) -> None:
        pointer = self.ir.bitcast(self.address(data, at, offset), _VECTOR.as_pointer())
        self.ir.store(lanes, pointer, align=8)

    def pick(self, a: Value, b: Value, lanes: list[int]) -> Value:
        return self.ir.shuffle_vector(a, b, ir.Constant(_INDICES, lanes))

    def spread(self, scalar: Value) -> Value:
        one = self.ir.insert_element(ir.VectorType(scalar.type, W)(None), scalar, _INDEX(0))
        return self.pick(one, one, [0] * W)

    def lane(self, lanes: Value, k: int) -> Value:
        """Lane k in every lane."""
        return self.pick(lanes, lanes, [k] * W)

    def plus(self, total: Value, a: Value, b: Value) -> Value:
        return self.ir.fadd(total, self.ir.fmul(a, b, flags=["contract"]), flags=["contract"])

    def minus(self, total: Value, a: Value, b: Value) -> Value:
        return self.ir.fsub(total, self.ir.fmul(a, b, flags=["contract"]), flags=["contract"])

    def sqrt(self, lanes: Value) -> Value:
        kind, name = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.sqrt.v{W}f64"
        return self.ir.call(cgutils.get_or_insert_function(self.ir.module, kind, name), [lanes])


def _operation(result: types.Type) -> Callable[[Callable[..., Any]], Any]:
    """Make an intrinsic that sees arrays as pointers and tiles as lists of columns."""

    def decorate(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: ir.IRBuilder, signature: Any, arguments: Any) -> Value:
            values = []
            for kind, value in zip(signature.args, arguments, strict=True):
                if isinstance(kind, types.Array):
                    value = context.make_array(kind)(context, builder, value).data
                elif isinstance(kind, types.Integer):
                    value = context.cast(builder, value, kind, types.int64)
                elif kind == SQUARE:
                    value = cgutils.unpack_tuple(builder, value, W)
                values.append(value)
            answer = emit(Emitter(builder), *values)
            if result == types.void:
                return context.get_dummy_value()
            return cgutils.pack_array(builder, answer) if result == SQUARE else answer

        def typer(context: Any, *kinds: Any, **named: Any) -> Any:
            return result(*kinds, *named.values()), generate

        typer.__name__, typer.__doc__ = emit.__name__, emit.__doc__
        typer.__signature__ = inspect.signature(emit)  # type: ignore[attr-defined]
        return intrinsic(typer)

    return decorate


@_operation(LANES)
def load_lanes(e: Emitter, array: Value, at: Value) -> Value:
    return e.load(array, at)


@_operation(types.void)
def store_lanes(e: Emitter, array: Value, at: Value, lanes: Value) -> None:
    e.store(lanes, array, at)


@_operation(SQUARE)
def load_tile(e: Emitter, array: Value, at: Value) -> Value:
    return [e.load(array, at, c * W) for c in range(W)]


@_operation(types.void)
def store_tile(e: Emitter, array: Value, at: Value, tile: Value) -> None:
    for c in range(W):
        e.store(tile[c], array, at, c * W)


@_operation(LANES)
def gather_lanes(e: Emitter, array: Value, index: Value, first: Value) -> Value:
    """Lane k is `array[index[first + k]]`."""
    lanes = _VECTOR(None)
    for k, place in enumerate(_places(e, first.type(0), index, first, first.type(1))):
        lanes = e.ir.insert_element(lanes, e.ir.load(e.address(array, place)), _INDEX(k))
    return lanes


@_operation(types.void)
def scatter_lanes(e: Emitter, array: Value, index: Value, first: Value, lanes: Value) -> None:
    for k, place in enumerate(_places(e, first.type(0), index, first, first.type(1))):
        e.ir.store(e.ir.extract_element(lanes, _INDEX(k)), e.address(array, place))


@_operation(SQUARE)
def gather_tile(
    e: Emitter, array: Value, at: Value, index: Value, first: Value, stride: Value
) -> Value:
    """Column c is the lanes at `at + stride * index[first + c]`."""
    return [e.load(array, place) for place in _places(e, at, index, first, stride)]


@_operation(types.void)
def scatter_tile(
    e: Emitter, array: Value, at: Value, index: Value, first: Value, stride: Value, tile: Value
) -> None:
    for column, place in zip(tile, _places(e, at, index, first, stride), strict=True):
        e.store(column, array, place)


def _places(e: Emitter, at: Value, index: Value, first: Value, stride: Value) -> list[Value]:
    rows = [e.ir.zext(e.ir.load(e.address(index, first, c)), at.type) for c in range(W)]
    return [e.ir.add(at, e.ir.mul(row, stride)) for row in rows]


@_operation(types.void)
def prefetch_tile(e: Emitter, array: Value, at: Value) -> None:
    """Start a tile on its way from memory. It need not lie within the array."""
    pointer = ir.IntType(8).as_pointer()
    kind = ir.FunctionType(ir.VoidType(), [pointer, _INDEX, _INDEX, _INDEX])
    prefetch = cgutils.get_or_insert_function(e.ir.module, kind, "llvm.prefetch.p0")
    for_reading, every_level, data = _INDEX(0), _INDEX(3), _INDEX(1)
    for line in range(0, TILE, 8):
        address = e.ir.bitcast(e.address(array, at, line), pointer)
        e.ir.call(prefetch, [address, for_reading, every_level, data])


@_operation(SQUARE)
def zero_tile(e: Emitter) -> Value:
    return [_VECTOR([0.0] * W)] * W


@_operation(SQUARE)
def identity_tile(e: Emitter) -> Value:
    return _identity()


def _identity() -> list[Value]:
    return [_VECTOR([float(r == c) for r in range(W)]) for c in range(W)]


@_operation(LANES)
def zero_lanes(e: Emitter) -> Value:
    return _VECTOR([0.0] * W)


@_operation(types.void)
def add_lanes(e: Emitter, array: Value, at: Value, lanes: Value, first: Value, stop: Value) -> None:
    """Add lanes first to stop - 1 to the array. The others may hold anything."""
    index = ir.VectorType(first.type, W)(list(range(W)))
    wanted = e.ir.and_(
        e.ir.icmp_signed(">=", index, e.spread(first)), e.ir.icmp_signed("<", index, e.spread(stop))
    )
    before = e.load(array, at)
    e.store(e.ir.select(wanted, e.ir.fadd(before, lanes), before), array, at)


@_operation(SQUARE)
def minus_outer(e: Emitter, tile: Value, array: Value, a: Value, b: Value) -> Value:
    """tile - u v', where u and v are the lanes at a and at b."""
    u = e.load(array, a)
    return [e.minus(tile[c], u, e.spread(e.ir.load(e.address(array, b, c)))) for c in range(W)]


@_operation(LANES)
def plus_product(e: Emitter, total: Value, tile: Value, array: Value, at: Value) -> Value:
    """total + tile x, where x is in the array."""
    for c in range(W):
        total = e.plus(total, tile[c], e.spread(e.ir.load(e.address(array, at, c))))
    return total


@_operation(LANES)
def minus_product(e: Emitter, total: Value, tile: Value, array: Value, at: Value) -> Value:
    """total - tile x, where x is in the array."""
    for c in range(W):
        total = e.minus(total, tile[c], e.spread(e.ir.load(e.address(array, at, c))))
    return total


@_operation(SQUARE)
def times_upper(e: Emitter, tile: Value, array: Value, at: Value) -> Value:
    """tile M, where M is the upper triangular tile in the array."""
    columns = []
    for c in range(W):
        entries = [e.spread(e.ir.load(e.address(array, at, c * W + k))) for k in range(c + 1)]
        total = e.ir.fmul(tile[0], entries[0])
        for k in range(1, c + 1):
            total = e.plus(total, tile[k], entries[k])
        columns.append(total)
    return columns


@_operation(SQUARE)
def inverse_root(e: Emitter, tile: Value) -> Value:
    """The upper triangular M with M' tile M = I, from the tile's lower triangle.

    That is the inverse of the transposed Cholesky factor, so solving with it is a product.
    """
    a = list(tile)
    m = _identity()
    inverses = _VECTOR([0.0] * W)
    for c in range(W):
        inverse = e.ir.fdiv(ir.DoubleType()(1), e.ir.extract_element(a[c], _INDEX(c)))
        inverses = e.ir.insert_element(inverses, inverse, _INDEX(c))
        for k in range(c + 1, W):
            multiple = e.ir.fmul(e.lane(a[c], k), e.spread(inverse))
            a[k], m[k] = e.minus(a[k], a[c], multiple), e.minus(m[k], m[c], multiple)
    roots = e.sqrt(inverses)
    return [e.ir.fmul(m[c], e.lane(roots, c)) for c in range(W)]


@_operation(LANES)
def times(e: Emitter, tile: Value, lanes: Value) -> Value:
    """tile x, summed in two chains to hide the latency."""
    chains = [e.ir.fmul(tile[c], e.lane(lanes, c)) for c in range(2)]
    for c in range(2, W):
        chains[c % 2] = e.plus(chains[c % 2], tile[c], e.lane(lanes, c))
    return e.ir.fadd(*chains)


@_operation(SQUARE)
def plus_scaled(e: Emitter, total: Value, tile: Value, lanes: Value) -> Value:
    """total + diag(x) tile. Its column sums are tile' x."""
    return [e.plus(total[c], tile[c], lanes) for c in range(W)]


@_operation(LANES)
def column_sums(e: Emitter, tile: Value) -> Value:
    return _column_sums(e, tile)


@_operation(LANES)
def transpose_times(e: Emitter, tile: Value, lanes: Value) -> Value:
    """tile' x."""
    return _column_sums(e, [e.ir.fmul(column, lanes) for column in tile])


def _column_sums(e: Emitter, columns: list[Value]) -> Value:
    step = 1
    while len(columns) > 1:
        pairs = zip(columns[::2], columns[1::2], strict=True)
        columns = [e.ir.fadd(*_interleaved(e, a, b, step)) for a, b in pairs]
        step *= 2
    return columns[0]


@_operation(SQUARE)
def transposed(e: Emitter, tile: Value) -> Value:
    columns, step = list(tile), 1
    while step < W:
        for c in (c for c in range(W) if not c & step):
            columns[c], columns[c + step] = _interleaved(e, columns[c], columns[c + step], step)
        step *= 2
    return columns


def _interleaved(e: Emitter, a: Value, b: Value, step: int) -> tuple[Value, Value]:
    """The even runs of `step` lanes from a and b in turn, and the odd runs."""
    even = [k + (W - step if k & step else 0) for k in range(W)]
    return e.pick(a, b, even), e.pick(a, b, [k + step for k in even])


@_operation(LANES)
def difference(e: Emitter, a: Value, b: Value) -> Value:
    return e.ir.fsub(a, b)
