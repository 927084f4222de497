"""Nothing that Python can reach is ever freed, and everything else is."""

import copy
import gc
import mmap
import pickle
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import SAMPLE, cloud, run, write_composite, write_tile

import pnts
from pnts._library import lib

XYZ = cloud(200_000)
DATA = write_tile({"z": XYZ[:, 2].copy()}, POSITION=XYZ)


@pytest.fixture
def closes(monkeypatch):
    """Lists the calls of pnts_close."""
    gc.collect()
    calls, close = [], lib.pnts_close
    monkeypatch.setattr(lib, "pnts_close", lambda pointer: calls.append(close(pointer)))
    return calls


def test_close_and_collection_free_once(closes):
    with pnts.Tile(DATA) as tile:
        assert not tile.closed and not closes
    assert tile.closed and len(closes) == 1
    tile.close()
    del tile
    pnts.Tile(DATA)
    assert len(closes) == 2


def test_use_after_close_raises():
    tile = pnts.Tile(SAMPLE)
    tile.close()
    assert repr(tile) == "<pnts.Tile, closed>"
    for name in dir(tile):
        if isinstance(getattr(pnts.Tile, name, None), property) and name != "closed":
            with pytest.raises(ValueError, match="the tile is closed"):
                getattr(tile, name)
    for use in (tile.positions, tile.bounds, lambda: pnts.Frame([7e6, 0, 0]).place(tile)):
        with pytest.raises(ValueError, match="the tile is closed"):
            use()


def test_views_keep_their_tile(closes):
    with pnts.Tile(bytearray(DATA)) as tile:
        part, column = tile.view("position").data[10:], tile.property_view("z").data
    assert_array_equal(part, XYZ[10:])
    del part
    assert_array_equal(column, XYZ[:, 2])
    assert not closes
    del column
    assert len(closes) == 1


def test_input_is_copied_unless_borrowed():
    data = bytearray(DATA)
    tile = pnts.Tile(data)
    data.clear()
    assert_array_equal(tile.positions(), XYZ)

    array = np.frombuffer(DATA, np.uint8).copy()
    alive, tile = weakref.ref(array), pnts.Tile(array, borrow=True)
    assert np.shares_memory(tile.view("position").data, array)
    del array
    assert alive() is not None
    tile.close()
    assert alive() is None


def test_borrowed_input_cannot_be_resized_or_unmapped():
    data = bytearray(DATA)
    with pnts.Tile(data, borrow=True), pytest.raises(BufferError):
        data.clear()
    data.clear()
    with SAMPLE.open("rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    with pnts.Tile(mapped, borrow=True), pytest.raises(BufferError):
        mapped.close()
    mapped.close()


def test_inner_tiles_keep_their_composite():
    with pnts.Composite(bytearray(write_composite(DATA))) as composite:
        alive = weakref.ref(composite._handle)
        tile = pnts.Tile(composite.tiles[0].data, borrow=True)
    assert_array_equal(tile.positions(), XYZ)
    assert alive() is not None
    tile.close()
    assert alive() is None


@pytest.mark.parametrize("depth", [1, 2])
def test_a_styled_tile_keeps_borrowed_input_but_not_its_source(closes, depth):
    array = np.frombuffer(DATA, np.uint8).copy()
    alive, tile = weakref.ref(array), pnts.Tile(array, borrow=True)
    del array
    for _ in range(depth):
        with tile:
            tile = pnts.Style({"show": "${z} > 0"}).apply(tile)
    assert alive() is not None and len(closes) == depth
    assert_array_equal(tile.positions(), XYZ[XYZ[:, 2] > 0])
    assert 0 < tile.memory_usage <= 12 * tile.point_count
    tile.close()
    assert alive() is None and len(closes) == depth + 1


def test_a_view_of_a_styled_tile_keeps_borrowed_input():
    data = bytearray(DATA)
    with pnts.Tile(data, borrow=True) as tile, pnts.Style({"pointSize": 2}).apply(tile) as styled:
        view = styled.view("position").data
    with pytest.raises(BufferError):
        data.clear()
    assert_array_equal(view, XYZ)
    del view
    data.clear()


def test_close_leaves_a_running_style_its_input(monkeypatch):
    data = bytearray(DATA)
    tile, apply = pnts.Tile(data, borrow=True), lib.pnts_style_apply

    def close_then_apply(*arguments):
        tile.close()
        return apply(*arguments)

    close_then_apply.argtypes = apply.argtypes
    monkeypatch.setattr(lib, "pnts_style_apply", close_then_apply)
    with pnts.Style({}).apply(tile), pytest.raises(BufferError):
        data.clear()
    data.clear()


def test_a_handle_is_never_duplicated():
    for duplicate in (copy.deepcopy, pickle.dumps):
        with pytest.raises(TypeError, match="cannot be pickled"):
            duplicate(pnts.Tile(DATA))


def test_close_leaves_a_running_call_its_tile(closes, monkeypatch):
    tile, read = pnts.Tile(bytearray(DATA)), lib.pnts_get_positions

    def close_then_read(*arguments):
        tile.close()
        assert not closes
        return read(*arguments)

    monkeypatch.setattr(lib, "pnts_get_positions", close_then_read)
    assert_array_equal(tile.positions(), XYZ)
    assert len(closes) == 1


def test_close_races_with_readers(closes):
    def read(tile, started):
        try:
            while True:
                assert np.array_equal(tile.positions(), XYZ)
                started.set()
        except ValueError as error:
            return str(error)
        finally:
            started.set()

    with ThreadPoolExecutor(3) as pool:
        for _ in range(20):
            tile, started = pnts.Tile(bytearray(DATA)), threading.Event()
            readers = [pool.submit(read, tile, started) for _ in range(3)]
            started.wait()
            tile.close()
            assert [reader.result() for reader in readers] == ["the tile is closed"] * 3
    assert len(closes) == 20


def test_calls_release_the_gil():
    # With no forced switches, the main thread runs again only if the worker lets go in a call.
    tile, interval, calls = pnts.Tile(DATA), sys.getswitchinterval(), []
    stop = False

    def work():
        while not stop and len(calls) < 100_000:
            calls.append(tile.property_range("z"))

    sys.setswitchinterval(1000)
    try:
        worker = threading.Thread(target=work)
        worker.start()
        stop = True
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert len(calls) < 100_000


def test_exit_is_quiet_with_tiles_open():
    program = f"""
import pnts, threading
tile = pnts.Tile({str(SAMPLE)!r})
view = tile.view("position")
def read():
    while True:
        tile.positions()
threading.Thread(target=read, daemon=True).start()
"""
    assert run(sys.executable, "-c", program).stderr == ""
