"""Makes text fit for a message, which ends up in logs and on terminals.

The library does this for its own messages, by the same rules. These are for what the binding adds.
"""

import re

# A URL that has been taken for a path may follow a folder, and have lost one of its slashes.
_SCHEME = re.compile(r"[^?#@]*?[A-Za-z0-9]{2}:[/\\]+|[^?#@]*?[/\\]{2,}")
_WINDOWS_PREFIX = "\\\\?\\"


def printable(text: str) -> str:
    """Escapes control and format characters, as `repr` does."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def uri(text: str) -> str:
    """A URI without its user, password, query and parameters, or a data URI without its data."""
    if text[:5].lower() == "data:":
        return printable(text.partition(",")[0][:200])
    is_verbatim = text.startswith(_WINDOWS_PREFIX)
    start = None if is_verbatim else _SCHEME.match(text)
    scheme = start[0] if start else _WINDOWS_PREFIX if is_verbatim else ""
    may_be_drive = not start or scheme.endswith("///")
    rest = _after_user(text[len(scheme) :], bool(start), may_be_drive)
    rest = re.split("[?#]" if start else "[?]", rest, maxsplit=1)[0]
    # A file's name may have these in it. They start parameters only before an "=".
    name = re.split("[#;]", rest, maxsplit=1)[0]
    return printable((scheme + (name if "=" in rest[len(name) :] else rest))[:200])


def _after_user(rest: str, has_host: bool, may_be_drive: bool) -> str:
    authority = re.split(r"[/\\?#]", rest, maxsplit=1)[0]
    host, colon, port = authority.partition(":")
    # After a drive's letter, even nothing passes for a port.
    is_blank = bool(colon) and not port and not (may_be_drive and len(host) == 1) and "@" in rest
    if rest.startswith("[") or (re.fullmatch("[0-9]*", port) and not is_blank):
        return rest[authority.rfind("@") + 1 :] if has_host else rest
    # What is no port is a password, which people paste with its slashes and all.
    user, at, after = rest.partition("@")
    if not at:
        return "" if has_host else rest
    # The "@" may instead be in a parameter, and then so is what follows it.
    if "=" in "".join(re.split("[?#;]", user, maxsplit=1)[1:]):
        return ""
    return after.partition("?")[0].rpartition("@")[2]
