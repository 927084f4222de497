"""Makes text fit for a message, which ends up in logs and on terminals.

The library does this for its own messages, by the same rules. These are for what the binding adds.
"""

import re

_SCHEME = re.compile(r"([^/\\?#@]*:)?[/\\]{2}")


def printable(text: str) -> str:
    """Escapes control and format characters, as `repr` does."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def uri(text: str) -> str:
    """A URI without its user, password, query and parameters, or a data URI without its data."""
    if text[:5].lower() == "data:":
        return printable(text.partition(",")[0][:200])
    scheme = start[0] if (start := _SCHEME.match(text)) else ""
    rest = _after_user(text[len(scheme) :], has_host=bool(scheme))
    rest = re.split("[?#]" if scheme else "[?]", rest, maxsplit=1)[0]
    # A file's name may have these in it. They start parameters only before an "=".
    name = re.split("[#;]", rest, maxsplit=1)[0]
    return printable((scheme + (name if "=" in rest[len(name) :] else rest))[:200])


def _after_user(rest: str, has_host: bool) -> str:
    authority = re.split(r"[/\\?#]", rest, maxsplit=1)[0]
    user, at, _ = authority.rpartition("@")
    if at:
        return rest[len(user) + 1 :] if has_host or ":" in user else rest
    _, colon, port = authority.rpartition(":")
    if not colon or rest.startswith("[") or re.fullmatch("[0-9]*", port):
        return rest
    # What is no port is a password, which people paste with its slashes and all.
    _, at, after = rest.partition("@")
    if at:
        return after.partition("?")[0].rpartition("@")[2]
    return "" if has_host else rest
