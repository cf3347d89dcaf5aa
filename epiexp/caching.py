"""Memoizing that is bounded in bytes and safe across visitors' threads."""

import functools
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import cachetools

P = ParamSpec("P")
T = TypeVar("T")


def cached(megabytes: int, size: Callable[[Any], int]) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Keep the most recently used values that fit, by positional arguments alone.

    Callers who ask for the same value at the same time share the work.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        store: cachetools.LRUCache[Any, T] = cachetools.LRUCache(megabytes << 20, getsizeof=size)
        return cachetools.cached(store, key=lambda *args, **_: args, condition=threading.Condition())(function)

    return decorate


class cached_property(functools.cached_property[T]):  # noqa: TID251
    """Without the lock that all instances share in Python 3.11, where one visitor's job would hold up the rest."""

    def __get__(self, instance: Any, owner: Any = None) -> T:  # type: ignore[override]
        found: Any = self if instance is None else vars(instance).setdefault(self.attrname, self.func(instance))
        return found
