"""The HTTP and the threads that a stream leaves to its host."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

from ._step import Request, Step
from ._stream import Stream

# The stream limits its requests. This bounds the cancelled ones that still wait to connect.
_MAX_FETCHING_THREADS = 256


class Loader:
    """Does a stream's requests and jobs on threads of its own. Close it, or use `with`.

    It honours the usual proxy variables and checks certificates. Call it from one thread.
    """

    def __init__(self, stream: Stream) -> None:
        # Here, so that a program that only reads tiles does not wait for `ssl` to load.
        from ._http import Client

        self._stream, self._client = stream, Client(stream._max_memory)
        self._outcomes: SimpleQueue[Exception | None] = SimpleQueue()
        self._fetching = _Pool(_MAX_FETCHING_THREADS, self._outcomes)
        self._working = _Pool(os.cpu_count() or 1, self._outcomes)

    def start(self, step: Step) -> None:
        """Starts a step's requests and jobs, and ends those that it cancels. Pass it every step."""
        self._check()
        for request in step.requests:
            self._client.expect(request.id)
            self._fetching.submit(partial(self._fetch, request))
        for cancel in step.cancels:
            self._client.cancel(cancel)
        for job in step.jobs:
            self._working.submit(partial(self._stream.work, job))

    def wait(self, timeout: float = 0.05) -> None:
        """For a loop with no frames: sleeps until a task ends, or for `timeout` seconds."""
        self._check(timeout)

    def close(self) -> None:
        """Drops what has not started and cuts off what is being fetched. It waits for nothing."""
        self._fetching.close()
        self._working.close()
        self._client.close()

    def __enter__(self) -> "Loader":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _catch_up(self, timeout: float) -> None:
        """Sleeps until all tasks have ended. Only requests are given up on, after `timeout`."""
        deadline = time.monotonic() + timeout
        while self._working.unfinished:
            self.wait()
        while self._fetching.unfinished and (left := deadline - time.monotonic()) > 0:
            self.wait(left)

    def _fetch(self, request: Request) -> None:
        if reply := self._client.get(request):
            self._stream.respond(
                request.id,
                reply.status,
                reply.body,
                url=reply.location,
                reason=reply.reason,
                retry_after=reply.retry_after,
                retry=reply.retry,
            )

    def _check(self, timeout: float = 0) -> None:
        """Raises what a thread has raised, or the stream would wait for its task for ever."""
        if self._working.closed:
            raise ValueError("the loader is closed")
        with suppress(Empty):
            outcome = self._outcomes.get(timeout=timeout)
            while outcome is None:
                outcome = self._outcomes.get_nowait()
            raise outcome


class _Pool:
    """Threads that start as they are needed.

    A program cannot end while a thread of `ThreadPoolExecutor` is stuck in DNS or in connecting,
    which nothing can interrupt. These are daemons, so Ctrl-C takes effect at once.
    """

    def __init__(self, limit: int, outcomes: SimpleQueue[Exception | None]) -> None:
        self.closed = False
        self.unfinished, self._counting = 0, threading.Lock()
        self._limit, self._outcomes, self._size = limit, outcomes, 0
        self._tasks: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._idle: SimpleQueue[None] = SimpleQueue()

    def submit(self, task: Callable[[], None]) -> None:
        with self._counting:
            self.unfinished += 1
        self._tasks.put(task)
        if not self._idle.empty():
            self._idle.get()
        elif self._size < self._limit:
            self._size += 1
            threading.Thread(target=self._run, name="pnts loader", daemon=True).start()

    def close(self) -> None:
        self.closed = True
        for _ in range(self._size):
            self._tasks.put(None)

    def _run(self) -> None:
        while (task := self._tasks.get()) and not self.closed:
            outcome = None
            try:
                task()
            except Exception as error:
                outcome = error
            with self._counting:
                self.unfinished -= 1
            self._idle.put(None)
            self._outcomes.put(outcome)
