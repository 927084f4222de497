"""Fixtures for the tests that use HTTP."""

import os
import ssl
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace

import pytest
from server import Script, Server

from pnts import _read_points


@pytest.fixture
def serve(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Callable[..., Server]]:
    """Starts servers, of the test's folder by default, that no proxy stands in front of."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "*")
    servers: list[Server] = []

    def start(
        script: Script = lambda _: None, folder: Path = tmp_path, tls: ssl.SSLContext | None = None
    ) -> Server:
        servers.append(Server(folder, script, tls))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def hurry(monkeypatch: pytest.MonkeyPatch) -> None:
    """Runs the clock of `read_points` fast, to pass its back-offs."""
    clock = SimpleNamespace(monotonic=lambda: 10 * time.monotonic())
    monkeypatch.setattr(_read_points, "time", clock)
