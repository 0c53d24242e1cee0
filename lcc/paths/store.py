"""Paths and weights that have been built, kept while there is room. What is dropped is built again, the same."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from cachetools import LRUCache

_Kept = TypeVar("_Kept")
_BYTES = 500_000_000
_of_thread = threading.local()  # tables are filled as they are used, so the threads of a cluster's worker share none


def _store() -> LRUCache[Hashable, tuple[Any, int]]:
    if not hasattr(_of_thread, "store"):
        _of_thread.store = LRUCache(_BYTES, getsizeof=lambda entry: entry[1])
    return _of_thread.store


def kept(key: Hashable, build: Callable[[], _Kept], size: Callable[[_Kept], int]) -> _Kept:
    store = _store()
    if (entry := store.get(key)) is None:
        made = build()
        store[key] = entry = (made, min(size(made), _BYTES // 2))
    return entry[0]


def clear() -> None:
    _store().clear()
