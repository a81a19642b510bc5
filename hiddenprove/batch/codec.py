"""Dataclasses as JSON, for the cache and for other processes. Reading one runs no code."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

_Value = TypeVar("_Value")


def dump(value: object) -> str:
    """One line of ASCII."""
    return json.dumps(value, default=_as_object, separators=(",", ":"))


def load(shape: type[_Value], text: str | bytes) -> _Value:
    read: Callable[[Any], Callable[[Any], _Value]] = _reader
    return read(shape)(json.loads(text))


def digest(*parts: object) -> str:
    return hashlib.sha256(dump(parts).encode()).hexdigest()


def _as_object(value: Any) -> dict[str, object]:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return dict(value)


@cache
def _reader(shape: Any) -> Callable[[Any], Any]:
    if isinstance(shape, UnionType):
        (present,) = (option for option in get_args(shape) if option is not NoneType)
        return lambda data: None if data is None else _reader(present)(data)
    if get_origin(shape) is tuple:
        item = get_args(shape)[0]
        return lambda data: tuple([_reader(item)(part) for part in data])
    if isinstance(shape, type) and is_dataclass(shape):
        hints = get_type_hints(shape)
        return lambda data: shape(**{name: _reader(hints[name])(data[name]) for name in data})
    if isinstance(shape, type) and issubclass(shape, Enum):
        return shape
    return lambda data: data
