"""Lanes to and from arrays. An index counts through all of an array's axes.

Only `store_within` and `store_pixels` stop at the array's end. The rest need `padded` buffers.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from glowbench.core.arrays import Singles
from glowbench.core.lanes.codegen import (
    FLOATS,
    INT,
    INTS,
    LANES,
    LANES_TYPE,
    call,
    has_avx512,
    repeat,
    shuffle,
)

_SPARE_LOTS = 3


def padded(*shape: int) -> Singles:
    """Zeros in aligned lines, each lengthened to whole lots of lanes and then by a few more."""
    *lines, length = shape
    length = (-(-length // LANES) + _SPARE_LOTS) * LANES
    count = math.prod(lines) * length
    spare = np.zeros(count + LANES, np.float32)
    first = -spare.__array_interface__["data"][0] // spare.itemsize % LANES
    return spare[first : first + count].reshape(*lines, length)


def _access(result: Any, lots: int, element: Any = types.f4) -> Callable[[Callable[..., Any]], Any]:
    """Makes a function of an array, an index and some lanes from one that writes its instructions.

    That one is given the element's address, and the number of elements from there on.
    """

    def define(write: Callable[..., Any]) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            array = context.make_array(signature.args[0])(context, builder, values[0])
            index = context.cast(builder, values[1], signature.args[1], types.intp)
            address, room = builder.gep(array.data, [index]), builder.sub(array.nitems, index)
            return write(context, builder, address, room, *values[2:])

        def typed(array: Any, index: Any) -> Any:
            is_flat = array.layout == "C" and array.dtype == element
            return (result(array, index, *[LANES_TYPE] * lots), lower) if is_flat else None

        # Numba takes no *args here.
        by_lots = {
            0: lambda _, array, index: typed(array, index),
            1: lambda _, array, index, a: typed(array, index),
            3: lambda _, array, index, a, b, c: typed(array, index),
        }
        return intrinsic(by_lots[lots])

    return define


def _load(builder: Any, address: Any, skip: Any = 0) -> Any:
    address = builder.gep(address, [INT(skip) if isinstance(skip, int) else skip])
    return builder.load(builder.bitcast(address, FLOATS.as_pointer()), align=4)


def _store(builder: Any, address: Any, vector: Any) -> None:
    builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=1)


def _store_within(builder: Any, address: Any, room: Any, vector: Any) -> None:
    count = vector.type.count
    with builder.if_else(builder.icmp_signed(">=", room, room.type(count)), True) as (fits, cut):
        with fits:
            _store(builder, address, vector)
        with cut:
            spare = cgutils.alloca_once_value(builder, vector)
            cgutils.memcpy(builder, address, builder.bitcast(spare, address.type), room)


@_access(LANES_TYPE, 0)
def load(_: Any, builder: Any, address: Any, room: Any) -> Any:
    return _load(builder, address)


@_access(types.void, 0)
def prefetch(_: Any, builder: Any, address: Any, room: Any) -> None:
    """Start bringing these elements into the cache. Any index is safe."""
    call(builder, "prefetch.p0", ir.VoidType(), address, INT(0), INT(2), INT(1))


@_access(types.void, 1)
def store(_: Any, builder: Any, address: Any, room: Any, lanes: Any) -> None:
    _store(builder, address, lanes)


@_access(types.void, 1)
def store_within(_: Any, builder: Any, address: Any, room: Any, lanes: Any) -> None:
    _store_within(builder, address, room, lanes)


@_access(types.void, 3, types.u1)
def store_pixels(_: Any, builder: Any, address: Any, room: Any, *colours: Any) -> None:
    """Sixteen pixels of three bytes, rounded down from red, green and blue below 256."""
    words = INTS(None)
    for place, colour in enumerate(colours):
        words = builder.or_(words, builder.shl(builder.fptosi(colour, INTS), INTS(8 * place)))
    octets = builder.bitcast(words, ir.VectorType(ir.IntType(8), 4 * LANES))
    pixels = shuffle(builder, octets, octets, (n for n in range(4 * LANES) if n % 4 < 3))
    _store_within(builder, address, room, pixels)


@_access(LANES_TYPE, 1)
def pick(context: Any, builder: Any, address: Any, room: Any, places: Any) -> Any:
    """The elements that many places after the index. Places are whole, and never fall."""
    places = builder.fptosi(places, INTS)
    if not has_avx512(context):
        return _gather(builder, address, places)
    # One instruction picks from 32 neighbours, which is many times quicker than a gather.
    first, last = (builder.extract_element(places, INT(lane)) for lane in (0, LANES - 1))
    are_near = builder.icmp_unsigned("<", builder.sub(last, first), INT(2 * LANES))
    picked = cgutils.alloca_once(builder, FLOATS)
    with builder.if_else(are_near, True) as (near, far):
        with near:
            low, high = (_load(builder, address, builder.add(first, INT(n))) for n in (0, LANES))
            order = builder.sub(places, repeat(builder, first))
            name = "x86.avx512.vpermi2var.ps.512"
            builder.store(call(builder, name, FLOATS, low, order, high), picked)
        with far:
            builder.store(_gather(builder, address, places), picked)
    return builder.load(picked)


def _gather(builder: Any, address: Any, places: Any) -> Any:
    lanes = FLOATS(ir.Undefined)
    for lane in map(INT, range(LANES)):
        value = builder.load(builder.gep(address, [builder.extract_element(places, lane)]))
        lanes = builder.insert_element(lanes, value, lane)
    return lanes
