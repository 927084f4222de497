"""Turns the library's statuses into exceptions."""

from collections.abc import Callable

from ._library import lib
from ._structs import pnts_error


class Error(Exception):
    """A failed call. Its text is the library's message."""

    status: str
    """The kind of failure, such as "malformed": a `PNTS_ERROR_` name in lower case."""

    def __init__(self, message: str, status: str) -> None:
        super().__init__(message)
        self.status = status

    def __reduce__(self) -> tuple[object, ...]:
        # A process pool pickles it, and the default would lose `status`.
        return type(self), (str(self), self.status), self.__dict__


def invalid(message: str) -> Error:
    """The error for an argument that cannot be handed to the library."""
    return Error(message, "invalid_argument")


def status_name(status: int) -> str:
    """A failure's name, as `Error.status` has it."""
    name: bytes = lib.pnts_status_name(status)
    return name.decode().removeprefix("PNTS_ERROR_").lower()


def call(function: Callable[..., int], *arguments: object, allow: int = 0) -> bool:
    """Makes a call that ends in a `pnts_error`. False means that it gave the status `allow`."""
    error = pnts_error()
    status = function(*arguments, error)
    if status and status != allow:
        raise Error(error.message.decode(), status_name(status))
    return not status
