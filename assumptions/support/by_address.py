"""Passing a large named tuple to compiled code as one address.

Numba passes a tuple of twenty arrays as some 150 numbers, and writes out the code that does so for
every call. That slows both compilation and the calls. Compiled code reads the fields of these
tuples as usual, but can neither build nor unpack one.
"""

from __future__ import annotations

import hashlib
from typing import Any

from numba import types
from numba.core import cgutils, imputils
from numba.core.datamodel import models, register_default
from numba.core.pythonapi import NativeValue, unbox
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.core.typing.typeof import typeof_impl


def pass_by_address(*classes: type) -> None:
    """Call it before any compiled function sees a tuple of these classes."""
    as_tuple = typeof_impl.dispatch(tuple)
    for each in classes:
        typeof_impl.register(each, lambda value, context: _addressed(as_tuple(value, context)))


class _Address(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        layout = hashlib.sha256(f"{target.fields}{target}".encode()).hexdigest()[:12]
        super().__init__(f"{target.instance_class.__name__}_{layout}")


def _addressed(kind: Any) -> Any:
    return _Address(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_default(_Address)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Address) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@unbox(_Address)  # type: ignore[untyped-decorator]
def _from_python(kind: _Address, value: Any, call: Any) -> Any:
    """Lay the tuple out on the stack, where it stays until the compiled function returns."""
    native = call.unbox(kind.target, value)
    address = cgutils.alloca_once_value(call.builder, native.value)

    def release() -> None:
        if call.context.enable_nrt:
            call.context.nrt.decref(call.builder, kind.target, call.builder.load(address))

    return NativeValue(address, is_error=native.is_error, cleanup=release)


@infer_getattr
class _TypeOfField(AttributeTemplate):  # type: ignore[misc]
    key = _Address

    def generic_resolve(self, kind: _Address, name: str) -> Any:
        fields = kind.target.fields
        return _addressed(kind.target[fields.index(name)]) if name in fields else None


@imputils.lower_getattr_generic(_Address)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, kind: _Address, address: Any, name: str) -> Any:
    position = kind.target.fields.index(name)
    field, place = kind.target[position], cgutils.gep_inbounds(builder, address, 0, position)
    if isinstance(field, types.BaseNamedTuple):
        return place
    value = builder.load(place)
    # A tuple never changes, so a loop need not read its field again after each write to an array.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return imputils.impl_ret_borrowed(context, builder, field, value)
