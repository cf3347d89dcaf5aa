"""Memoizing that is bounded in bytes and safe across visitors' threads."""

import functools
import threading
from collections.abc import Callable, Hashable
from typing import ParamSpec, TypeVar, cast

import cachetools
import numpy as np

P = ParamSpec("P")
T = TypeVar("T")


def cached(megabytes: int, size: Callable[..., int]) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Memoize a function by its positional arguments alone, keeping the most recently used values that fit.

    Callers who ask for the same value at the same time share the work.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        cache: cachetools.LRUCache[Hashable, T] = cachetools.LRUCache(megabytes << 20, getsizeof=size)
        return cachetools.cached(cache, key=lambda *args, **_: args, condition=threading.Condition())(function)

    return decorate


class cached_property(functools.cached_property[T]):  # noqa: TID251
    """A `functools.cached_property` without the lock that all instances share in Python 3.11.

    With that lock, one visitor's job would hold up the rest.
    """

    def __get__(self, instance: object, owner: type | None = None) -> T:  # type: ignore[override]
        if instance is None:
            return cast(T, self)
        return cast(T, vars(instance).setdefault(str(self.attrname), self.func(instance)))


def keep_freed_memory() -> None:
    """Make glibc keep freed memory for reuse, which nearly halves a school run's time.

    After one large block is freed, glibc keeps smaller ones. That affects the whole process, so only epiexp's own
    processes call this.
    """
    np.empty(16_000_000, np.uint8)
