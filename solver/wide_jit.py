"""Teach numba the integers and vectors of wide.py. LLVM does arithmetic of any width."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import NativeValue, lower_builtin, lower_cast, models, register_model, unbox

_ALIGNMENT = 8  # bytes; numpy promises no more


class WideType(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(f"wide{bits}")

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer) else None


class WideVectorType(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int) -> None:
        self.item = WideType(bits)
        super().__init__(f"vector of wide{bits}")


def _integer_model(manager: Any, wide: WideType) -> Any:
    return models.PrimitiveModel(manager, wide, ir.IntType(wide.bits))


class _VectorModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: WideVectorType) -> None:
        super().__init__(manager, vector, [("data", types.CPointer(vector.item)), ("size", types.intp)])


def _widen(_context: Any, builder: Any, narrow: Any, wide: WideType, value: Any) -> Any:
    return (builder.sext if narrow.signed else builder.zext)(value, ir.IntType(wide.bits))


def _unbox_vector(vector: WideVectorType, given: Any, unboxer: Any) -> Any:
    """Borrows the memory: the caller holds the vector while the kernel runs."""

    def attribute(name: str) -> Any:
        boxed = unboxer.pyapi.object_getattr_string(given, name)
        value = unboxer.unbox(types.intp, boxed).value
        unboxer.pyapi.decref(boxed)
        return value

    native = unboxer.context.make_helper(unboxer.builder, vector)
    native.data = unboxer.builder.inttoptr(attribute("address"), native.data.type)
    native.size = attribute("size")
    return NativeValue(native._getvalue())


def _define(function: Any, signature_for: Callable[..., Any], emit: Callable[..., Any], *kinds: Any) -> None:
    """Type calls of ``function`` by ``signature_for``, and compile them by ``emit``.

    numba's ``overload`` would build each operator as a function of its own, which doubles the compile time.
    """

    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, given: tuple[Any, ...], _keywords: Any) -> Any:
            return signature_for(*given) if len(given) == len(kinds) else None

    infer_global(function)(Template)
    lower_builtin(function, *kinds)(
        lambda context, builder, signature, values: emit(context, builder, signature, *values)
    )


def _define_binary(function: Any, emit: Callable[[Any, Any, Any], Any], result: Any = None) -> None:
    """Either operand may be a machine integer."""

    def signature_for(*operands: Any) -> Any:
        wide = next((operand for operand in operands if isinstance(operand, WideType)), None)
        if wide is None or not all(item == wide or isinstance(item, types.Integer) for item in operands):
            return None
        return (wide if result is None else result)(wide, wide)

    _define(function, signature_for, lambda _c, builder, _s, a, b: emit(builder, a, b), WideType, WideType)


def _define_comparison(function: Any, symbol: str) -> None:
    _define_binary(function, lambda builder, a, b: builder.icmp_signed(symbol, a, b), types.boolean)


def _define_access(function: Any, signature_for: Callable[..., Any], emit: Any, *kinds: Any) -> None:
    def on_vectors(vector: Any, *_: Any) -> Any:
        return signature_for(vector) if isinstance(vector, WideVectorType) else None

    _define(function, on_vectors, emit, WideVectorType, *kinds)


def _length(context: Any, builder: Any, signature: Any, vector: Any) -> Any:
    return context.make_helper(builder, signature.args[0], vector).size


def _load(context: Any, builder: Any, signature: Any, vector: Any, index: Any) -> Any:
    data = context.make_helper(builder, signature.args[0], vector).data
    return builder.load(builder.gep(data, [index]), align=_ALIGNMENT)


def _store(context: Any, builder: Any, signature: Any, vector: Any, index: Any, value: Any) -> Any:
    data = context.make_helper(builder, signature.args[0], vector).data
    builder.store(value, builder.gep(data, [index]), align=_ALIGNMENT)
    return context.get_dummy_value()


register_model(WideType)(_integer_model)
register_model(WideVectorType)(_VectorModel)
lower_cast(types.Integer, WideType)(_widen)
unbox(WideVectorType)(_unbox_vector)

# In numba, ReturnType(argument types) is a signature. Indices are not checked, and must not be negative.
_define_access(len, types.intp, _length)
_define_access(operator.getitem, lambda v: v.item(v, types.intp), _load, types.intp)
_define_access(operator.setitem, lambda v: types.void(v, types.intp, v.item), _store, types.intp, WideType)

_define_binary(operator.add, ir.IRBuilder.add)
_define_binary(operator.iadd, ir.IRBuilder.add)
_define_binary(operator.sub, ir.IRBuilder.sub)
_define_binary(operator.mul, ir.IRBuilder.mul)
_define_binary(operator.lshift, ir.IRBuilder.shl)
_define_binary(min, lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b))
_define_binary(max, lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))
_define_comparison(operator.lt, "<")
_define_comparison(operator.le, "<=")
_define_comparison(operator.eq, "==")
_define_comparison(operator.ge, ">=")
_define_comparison(operator.gt, ">")
