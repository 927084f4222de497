"""HTTP for a stream, on the standard library.

`urlopen` would make a connection for each tile, and cannot be cancelled. Redirects, retries and
gzip are left to the stream, which knows where a token may go.
"""

import base64
import http.client
import socket
import ssl
import string
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz
from urllib.parse import SplitResult, quote, unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

from ._step import Request

# The stream cancels a silent request sooner. This ends a wait that no cancel can reach.
_TIMEOUT = 60
_MAX_IDLE = 64
_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes | bytearray = b""
    location: str | None = None
    retry_after: float = 0
    reason: str | None = None
    retry: bool = True


class _Unanswered(Exception):
    """The client's own refusal. Its text holds no credential."""


# Another try would end in the same way. A bad certificate is a ValueError.
_LASTING = (_Unanswered, ValueError, http.client.InvalidURL)


@dataclass(frozen=True)
class _Route:
    is_secure: bool
    host: str
    port: int
    proxy: SplitResult | None


class Client:
    """Makes GETs on any number of threads, over connections that it keeps open."""

    def __init__(self, max_size: int) -> None:
        self._max_size = max_size
        self._proxies = getproxies()
        self._lock = threading.Lock()
        self._idle: list[tuple[_Route, http.client.HTTPConnection]] = []
        # The requests that are still wanted, each with a copy of its socket while it has one.
        self._wanted: dict[int, socket.socket | None] = {}
        self._is_closed = False
        self._tls: ssl.SSLContext | None = None

    def expect(self, request: int) -> None:
        """Comes before `get`, so that a request can be cancelled before its thread begins."""
        with self._lock:
            self._wanted[request] = None

    def get(self, request: Request) -> Reply | None:
        """None if it was cancelled. The status is 0 if no whole reply came."""
        try:
            reply = self._get(request)
        except (_Unanswered, OSError, http.client.HTTPException, ValueError) as error:
            reply = Reply(0, reason=_reason(error), retry=not isinstance(error, _LASTING))
        with self._lock:
            is_wanted = request.id in self._wanted
            if channel := self._wanted.pop(request.id, None):
                channel.close()
        return reply if is_wanted else None

    def cancel(self, request: int) -> None:
        with self._lock, suppress(OSError):
            if channel := self._wanted.pop(request, None):
                with channel:
                    channel.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        with self._lock:
            self._is_closed, wanted = True, list(self._wanted)
            while self._idle:
                self._idle.pop()[1].close()
        for request in wanted:
            self.cancel(request)

    def _get(self, request: Request) -> Reply:
        route = self._route(urlsplit(request.url))
        if kept := self._take(route):
            # The server may have closed it while it was idle.
            with suppress(ConnectionError, ssl.SSLEOFError):
                return self._exchange(kept, route, request)
        return self._exchange(self._connection(route), route, request)

    def _attach(self, request: Request, channel: socket.socket | None) -> None:
        """Names the socket that a cancel is to shut, and raises if one has come."""
        with self._lock:
            if request.id not in self._wanted:
                raise _Unanswered("the request was cancelled")
            if earlier := self._wanted[request.id]:
                earlier.close()
            # A copy, because `http.client` may close its own, whose number is then used again.
            copy = channel and socket.fromfd(channel.fileno(), channel.family, channel.type)
            self._wanted[request.id] = copy

    def _route(self, url: SplitResult) -> _Route:
        if url.scheme not in _PORTS or not url.hostname:
            raise _Unanswered("only http and https URLs with a host can be fetched")
        port, proxy = url.port or _PORTS[url.scheme], self._proxies.get(url.scheme)
        if not proxy or proxy_bypass(f"{url.hostname}:{port}"):
            return _Route(url.scheme == "https", url.hostname, port, None)
        through = urlsplit(proxy if "://" in proxy else f"http://{proxy}")
        if through.scheme != "http" or not through.hostname:
            raise _Unanswered(f"the proxy for {url.scheme} must be an http URL")
        return _Route(url.scheme == "https", url.hostname, port, through)

    def _connection(self, route: _Route) -> http.client.HTTPConnection:
        proxy = route.proxy
        host, port = (proxy.hostname or "", proxy.port or 80) if proxy else (route.host, route.port)
        if not route.is_secure:
            return http.client.HTTPConnection(host, port, timeout=_TIMEOUT)
        with self._lock:
            self._tls = self._tls or ssl.create_default_context()
        connection = http.client.HTTPSConnection(host, port, timeout=_TIMEOUT, context=self._tls)
        if proxy:
            connection.set_tunnel(route.host, route.port, _login("Proxy-Authorization", proxy))
        return connection

    def _exchange(
        self, connection: http.client.HTTPConnection, route: _Route, request: Request
    ) -> Reply:
        url = urlsplit(request.url)
        target = (url.path or "/") + (f"?{url.query}" if url.query else "")
        headers = {"Accept-Encoding": "gzip", "User-Agent": "pnts"} | _login("Authorization", url)
        if request.authorization is not None:
            headers["Authorization"] = request.authorization
        if route.proxy and not route.is_secure:
            target = f"http://{url.netloc.rpartition('@')[2]}{target}"
            headers |= _login("Proxy-Authorization", route.proxy)
        try:
            if connection.sock is None:
                self._attach(request, None)
                connection.connect()
            self._attach(request, connection.sock)
            connection.request("GET", quote(target, string.punctuation), headers=headers)
            with connection.getresponse() as response:
                reply = _reply(response, self._body(response))
            self._attach(request, None)
        except BaseException:
            connection.close()
            raise
        self._keep(route, connection)
        return reply

    def _body(self, response: http.client.HTTPResponse) -> bytearray:
        body = bytearray()
        while chunk := response.read(2**20):
            body += chunk
            if len(body) > self._max_size:
                raise _Unanswered(f"the reply is longer than max_memory, {self._max_size} bytes")
        if response.length:
            raise http.client.IncompleteRead(b"")
        return body

    def _take(self, route: _Route) -> http.client.HTTPConnection | None:
        with self._lock:
            found = [index for index, (to, _) in enumerate(self._idle) if to == route]
            return self._idle.pop(found[-1])[1] if found else None

    def _keep(self, route: _Route, connection: http.client.HTTPConnection) -> None:
        with self._lock:
            if self._is_closed or connection.sock is None:
                connection.close()
                return
            self._idle.append((route, connection))
            if len(self._idle) > _MAX_IDLE:
                self._idle.pop(0)[1].close()


def _login(header: str, url: SplitResult) -> dict[str, str]:
    """The header for the user and password in a URL, if it has them."""
    if url.username is None:
        return {}
    pair = unquote(f"{url.username}:{url.password or ''}")
    return {header: f"Basic {base64.b64encode(pair.encode()).decode()}"}


def _reply(response: http.client.HTTPResponse, body: bytearray) -> Reply:
    location = response.getheader("Location") if response.status // 100 == 3 else None
    # Headers were decoded as Latin-1, which gives each byte back.
    location = location and quote(location.strip(), string.punctuation, "latin-1")
    return Reply(response.status, body, location, _delay(response.getheader("Retry-After", "")))


def _delay(header: str) -> float:
    """The seconds of a Retry-After, which is a number of them or a date."""
    with suppress(ValueError, OverflowError):
        date = parsedate_tz(header)
        return max(float(mktime_tz(date) - time.time() if date else int(header)), 0)
    return 0


def _reason(error: Exception) -> str:
    """Some exceptions quote the URL or a header, so only the system's own words are passed on."""
    if isinstance(error, http.client.IncompleteRead):
        return "the reply was cut short"
    if isinstance(error, _Unanswered | OSError):
        return getattr(error, "strerror", None) or str(error).replace("\0", "")
    if isinstance(error, ValueError | http.client.InvalidURL):
        return "the URL, a header or the proxy cannot be put in an HTTP request"
    return f"the reply is not valid HTTP ({type(error).__name__})"
