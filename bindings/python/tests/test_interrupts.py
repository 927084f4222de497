"""A Ctrl-C always reaches the program."""

import _thread
import gc
import operator
import signal
import sys
from collections.abc import Callable, Iterator
from functools import partial

import pytest
from support import SAMPLE, fails
from test_tileset import document, node

import pnts
from pnts._library import lib

JSON = document(node("a.pnts"))
OPENERS = {
    "tile": lambda: pnts.Tile(SAMPLE),
    "borrowed": lambda: pnts.Tile(SAMPLE.read_bytes()),
    "view": lambda: pnts.Tile(SAMPLE).view("position"),
    "composite": lambda: pnts.Composite(SAMPLE),
    "tileset": lambda: pnts.Tileset(JSON),
    "selector": lambda: pnts.Selector(pnts.Tileset(JSON)),
    "stream": lambda: pnts.Stream(SAMPLE),
    "style": lambda: pnts.Style({}),
    "styled": lambda: pnts.Style({}).apply(pnts.Tile(SAMPLE.read_bytes())),
}
each_object = pytest.mark.parametrize("make", OPENERS.values(), ids=OPENERS)


@pytest.fixture(autouse=True)
def interruptible() -> Iterator[None]:
    """A job in the background starts with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def interrupt(step: Callable[[], object]) -> None:
    """Runs a C callable with a SIGINT pending, so that any bytecode in it takes the interrupt."""
    list(map(operator.methodcaller("__call__"), [_thread.interrupt_main, step]))
    for _ in range(2):  # Python looks for signals on a jump backwards
        pass


@each_object
def test_dropping_the_last_reference(make: Callable[[], object]) -> None:
    box = [make()]
    with pytest.raises(KeyboardInterrupt):
        interrupt(box.clear)
    assert not box


@each_object
def test_collecting_a_cycle_runs_no_bytecode(make: Callable[[], object]) -> None:
    box = [make()]
    box.append(box)
    gc.collect()
    called = []
    sys.setprofile(lambda frame, event, _: event == "call" and called.append(frame.f_code))
    try:
        del box
        collected = gc.collect()
    finally:
        sys.setprofile(None)
    assert collected and called == []


def test_passing_a_handle() -> None:
    with pytest.raises(KeyboardInterrupt):
        interrupt(partial(lib.pnts_point_count, pnts.Tile(SAMPLE)._handle))


def test_a_tile_that_outlives_its_finalizer_is_null() -> None:
    saved = []

    class Rescuer:
        def __del__(self) -> None:
            saved.append(self.tile)

    rescuer = Rescuer()
    rescuer.tile, rescuer.cycle = pnts.Tile(SAMPLE), rescuer
    del rescuer
    gc.collect()
    assert saved[0].point_count == 0
    with fails("invalid_argument", "NULL"):
        saved[0].bounds()


def test_no_call_that_vertices_makes_swallows_it() -> None:
    tile, layout = pnts.Tile(SAMPLE), [("position", "f4", 3), ("color", "u1", 4)]
    left = 0

    def interrupt_a_call(_frame: object, event: str, _argument: object) -> None:
        nonlocal left
        left -= event == "call"
        if event == "call" and left == 0:
            raise KeyboardInterrupt

    for nth in range(1, 1000):
        left = nth
        sys.setprofile(interrupt_a_call)
        try:
            tile.vertices(layout)
        except KeyboardInterrupt:
            continue
        finally:
            sys.setprofile(None)
        break
    assert nth > 5 and left > 0
