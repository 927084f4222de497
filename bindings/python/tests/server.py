"""An HTTP server on the loopback address, which misbehaves as a test tells it to."""

import gzip
import ssl
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit


@dataclass
class Visit:
    """A request, as the server saw it."""

    target: str
    name: str
    headers: Message
    port: int
    attempt: int
    """How often this name has been asked for before."""


@dataclass
class Answer:
    status: int = 200
    body: bytes | None = None
    """None stands for the file, in a 200."""
    headers: dict[str, str] = field(default_factory=dict)
    delay: float = 0
    gzip: bool = False
    framing: str = "length"
    """Or "chunks", "close", or "raw" for a body that is the whole reply."""
    cut: bool = False
    hang_up: bool = False
    """Closes the connection afterwards, without having said so."""


Script = Callable[[Visit], Answer | None]


class Server(ThreadingHTTPServer):
    request_queue_size = 128
    daemon_threads = True

    def __init__(self, folder: Path, script: Script, tls: ssl.SSLContext | None = None) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        self.folder, self.script = folder, script
        self.visits: list[Visit] = []
        self.counts: Counter[str] = Counter()
        self.lock, self.stopped = threading.Lock(), threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def stop(self) -> None:
        self.stopped.set()
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Server

    def handle(self) -> None:
        with suppress(OSError):  # the client has cancelled
            super().handle()

    def do_GET(self) -> None:
        server, name = self.server, unquote(urlsplit(self.path).path)[1:]
        with server.lock:
            visit = Visit(
                self.path, name, self.headers, self.client_address[1], server.counts[name]
            )
            server.visits.append(visit)
            server.counts[name] += 1
            answer = server.script(visit) or Answer()
        if answer.status == 200 and answer.body is None:
            try:
                answer.body = (server.folder / name).read_bytes()
            except OSError:
                answer.status = 404
        server.stopped.wait(answer.delay)
        self.send(answer, answer.body or b"")

    do_CONNECT = do_GET

    def send(self, answer: Answer, body: bytes) -> None:
        headers = dict(answer.headers)
        if answer.gzip:
            body, headers["Content-Encoding"] = gzip.compress(body), "gzip"
        if answer.framing == "length":
            headers["Content-Length"] = str(len(body))
        elif answer.framing == "chunks":
            headers["Transfer-Encoding"] = "chunked"
            body = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
        if answer.framing != "raw":
            self.send_response(answer.status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
        self.wfile.write(body[: len(body) // 2] if answer.cut else body)
        self.close_connection = answer.cut or answer.hang_up or answer.framing in ("close", "raw")

    def log_message(self, *arguments: object) -> None:
        pass
