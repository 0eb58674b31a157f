"""Frozen records for the modules that every run imports.

Importing dataclasses and generating their methods would take a fifth of the time of a small compile.
"""

from typing import Any, ClassVar, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False, frozen_default=True)
class Record:
    """Takes its annotated fields by position or by name. A default is shared, so it must never be changed."""

    _fields: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        cls._fields = tuple(cls.__annotations__)

    def __init__(self, *values: object, **named: object) -> None:
        vars(self).update(zip(self._fields, values, strict=False), **named)
        is_whole = all(hasattr(self, name) for name in self._fields)
        if not is_whole or len(vars(self)) != len(values) + len(named) or named.keys() - self._fields:
            raise TypeError(f"{type(self).__name__} takes {', '.join(self._fields)}")
        self.__post_init__()

    def __post_init__(self) -> None:
        """A place for checks."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")


def fields_of(record: Any) -> dict[str, Any]:
    """Of a Record or a named tuple."""
    return {name: getattr(record, name) for name in record._fields}


def replace(record: T, **changes: object) -> T:
    return type(record)(**fields_of(record) | changes)
