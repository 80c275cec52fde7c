"""An attribute that is worked out on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class lazy(Generic[Value]):
    """`functools.cached_property` for slow work. On Python 3.11 that holds one lock for all of a class's instances, so
    one visitor's search would keep every other visitor waiting.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            raise AttributeError(f"{self.compute.__name__} belongs to an instance")
        value = vars(instance)[self.compute.__name__] = self.compute(instance)
        return value
