"""Keeps the library's memory alive for as long as Python can reach it.

A `Handle` frees its pointer when the last reference to it goes. The public object holds one
reference, each running call another, and each array over the library's memory a third. So `close`
only drops a reference, and can pull nothing from under a view or another thread.
"""

import ctypes
from collections.abc import Callable
from functools import partial
from operator import attrgetter, methodcaller
from types import SimpleNamespace
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._error import call

_Self = TypeVar("_Self", bound="Resource")


class Handle:
    """An open pointer of the library's. It passes as that pointer in a ctypes call."""

    borrowed: NDArray[np.uint8] | None = None
    """The input that the library still points into."""

    shared: NDArray[np.uint8] | None = None
    """The same, where another handle borrowed it, and this one has a share of that one's arrays."""

    free: Callable[[], object] = tuple
    """Frees the pointer, the first time. The default is for an `__init__` that was interrupted."""

    # Python raises KeyboardInterrupt in whatever bytecode runs next. A finalizer would discard it,
    # and ctypes would make it an ArgumentError. So these two, and `free`, are built of C alone.
    __del__ = property(attrgetter("free"))
    _as_parameter_ = property(attrgetter("_slot.pointer"))

    def __init__(self, opener: Any, closer: Callable[[object], None], *arguments: object) -> None:
        # Each opener ends in the place for its handle, and the error.
        kind = opener.argtypes[-2]._type_
        pointer, null = kind(), kind()
        # Apart from `self`, or `free` would make a cycle, which only the collector frees.
        self._slot = SimpleNamespace(pointer=pointer)
        # NULL is safe in every call, should a finalizer in the same cycle of garbage make one.
        steps = (partial(setattr, self._slot, "pointer", null), partial(closer, pointer))
        # A map is lazy, and can be run through only once.
        self.free = partial(list, map(methodcaller("__call__"), steps))
        call(opener, *arguments, pointer)

    def __reduce__(self) -> NoReturn:
        raise TypeError("an open pnts object cannot be pickled or copied: pass its path or bytes")

    def memory(self, address: int | None, size: int) -> NDArray[np.uint8]:
        """A read-only array over bytes of this handle's, which keeps it open."""
        if not address or not size:
            return np.frombuffer(b"", np.uint8)
        return np.asarray(_Memory(self, address, size))

    def copy(self, address: int | None, size: int) -> bytes:
        """A copy of bytes of this handle's."""
        return ctypes.string_at(address, size) if address else b""


class _Memory:
    def __init__(self, owner: Handle, address: int, size: int) -> None:
        self.owner = owner
        self.__array_interface__ = {
            "version": 3,
            "typestr": "|u1",
            "shape": (size,),
            "data": (address, True),
        }


class Resource:
    """Something to close, with `close` or `with`. Garbage collection closes it too."""

    _open: Handle | None = None

    @property
    def _handle(self) -> Handle:
        handle = self._open
        if handle is None:
            raise ValueError(f"the {type(self).__name__.lower()} is closed")
        return handle

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return self._open is None

    def close(self) -> None:
        """Makes later calls raise. The memory is freed once no running call or view needs it."""
        self._open = None

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
