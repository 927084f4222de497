"""Makes text fit for a message, which ends up in logs and on terminals.

The library does this for its own messages. These are for what the binding adds to them.
"""

import re

_START = re.compile(r"[^/]*//")
# A colon that starts no port starts a password.
_PASSWORD = re.compile(r"[^/:\[]*:(?![0-9]*(/|\Z))")


def printable(text: str) -> str:
    """Escapes control and format characters, as `repr` does."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def uri(text: str) -> str:
    """A URI without its user, password, query and fragment, or a data URI without its data."""
    is_data = text[:5].lower() == "data:"
    place = re.split("[?#,]" if is_data else "[?#]", text, maxsplit=1)[0]
    if start := _START.match(place):
        place = start[0] + _from_host(place[start.end() :])
    elif ":" in place.partition("@")[0]:
        place = place.rpartition("@")[2]  # as in user:password@host/path
    return printable(place[:200])


def _from_host(rest: str) -> str:
    if _PASSWORD.match(rest):
        # If it was not escaped it may hold "/", or have lost its end to what looked like a query.
        return rest.rpartition("@")[2] if "@" in rest else ""
    authority, slash, path = rest.partition("/")
    return authority.rpartition("@")[2] + slash + path
