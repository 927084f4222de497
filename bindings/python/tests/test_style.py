"""Styles on single tiles. The language itself is the library's to test."""

import json
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import cloud, fails, write_tile

import pnts

XYZ = cloud(300)
RGBA = np.random.default_rng(3).integers(0, 256, (300, 4), np.uint8)
CLASSES = (np.arange(300) % 5).astype("u1")
NAMES = [f"é{point}" for point in range(300)]
DATA = write_tile(
    {"Class": CLASSES, "name": NAMES}, POSITION=XYZ, RGBA=RGBA, RTC_CENTER=[0, 0, 100]
)
STYLE = {
    "show": "${Class} !== 1",
    "color": {"conditions": [["${Class} === 2", "color('red')"], ["true", "color('#00f')"]]},
    "pointSize": "${Class} + 0.5",
}
SHOWN = np.flatnonzero(CLASSES != 1)
COLORS = np.where(CLASSES[:, None] == 2, [255, 0, 0, 255], [0, 0, 255, 255])
LIFT = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 50], [0, 0, 0, 1]])


@pytest.fixture
def tile() -> pnts.Tile:
    return pnts.Tile(DATA)


def test_a_styled_tile_has_the_shown_points(tile: pnts.Tile) -> None:
    styled = pnts.Style(STYLE).apply(tile)
    assert (styled.point_count, styled.warnings) == (240, ())
    assert_array_equal(styled.source_indices(), SHOWN)
    assert_array_equal(styled.positions(np.eye(4)), tile.positions(np.eye(4))[SHOWN])
    assert_array_equal(styled.colors(), COLORS[SHOWN])
    assert_array_equal(styled.point_sizes(), CLASSES[SHOWN] + 0.5)
    assert (styled.source_indices().dtype, styled.point_sizes().dtype) == (np.uint32, np.float32)
    assert styled.point_property("name").tolist() == [NAMES[point] for point in SHOWN]
    assert styled.point_json(1) == tile.point_json(2)
    assert list(styled.attributes) == ["position", "color", "point_size"]
    assert_array_equal(styled.view("point_size").data, styled.point_sizes())
    with fails("conversion"):
        styled.view("position")
    assert_array_equal(tile.colors(), RGBA)


def test_a_plain_tile_has_indices_and_no_sizes(tile: pnts.Tile) -> None:
    assert list(tile.attributes) == ["position", "color"]
    assert_array_equal(tile.source_indices(), np.arange(300))
    for sizeless in (tile, pnts.Style({"show": True}).apply(tile)):
        with fails("not_found"):
            sizeless.point_sizes()


def test_strings_follow_batch_ids() -> None:
    ids = np.array([2, 0, 1, 2], "u2")
    data = write_tile({"kind": list("abc")}, POSITION=cloud(4), BATCH_ID=ids, BATCH_LENGTH=3)
    styled = pnts.Style({"show": "${kind} !== 'a'"}).apply(pnts.Tile(data))
    assert styled.point_property("kind").tolist() == list("cbc")
    assert styled.batch_property("kind").tolist() == list("abc")


def test_a_style_may_hide_everything(tile: pnts.Tile) -> None:
    styled = pnts.Style(STYLE | {"show": False}).apply(tile)
    assert styled.point_sizes().shape == styled.source_indices().shape == (0,)
    assert (styled.colors().shape, styled.point_property("name").shape) == ((0, 4), (0,))


def test_a_styled_tile_can_be_styled(tile: pnts.Tile) -> None:
    twice = pnts.Style({"show": "${Class} > 2"}).apply(pnts.Style(STYLE).apply(tile))
    assert_array_equal(twice.source_indices(), np.flatnonzero(CLASSES > 2))
    assert_array_equal(twice.point_sizes(), CLASSES[CLASSES > 2] + 0.5)


def test_sizes_and_indices_take_a_range_a_type_and_an_array(tile: pnts.Tile) -> None:
    styled, out = pnts.Style(STYLE).apply(tile), np.zeros((3, 2))
    styled.point_sizes(first=1, count=3, out=out[:, 0])
    styled.source_indices(first=1, count=3, out=out[:, 1])
    assert out.tolist() == [[2.5, 2], [3.5, 3], [4.5, 4]]
    assert styled.point_sizes(dtype="f2").dtype == np.float16
    with fails("conversion"):
        styled.source_indices(dtype="u1")
    with fails("invalid_argument", "has 240"):
        styled.point_sizes(first=240, count=1)


def test_sizes_and_indices_are_fields_of_a_vertex(tile: pnts.Tile) -> None:
    layout = [("color", "u1", 4), ("point_size", "f4"), ("source_index", "u2")]
    vertices = pnts.Style(STYLE).apply(tile).vertices(layout)
    assert_array_equal(vertices["color"], COLORS[SHOWN])
    assert_array_equal(vertices["point_size"], CLASSES[SHOWN] + 0.5)
    assert_array_equal(vertices["source_index"], SHOWN)
    assert set(tile.vertices(layout, defaults={"point_size": 3})["point_size"]) == {3}
    with fails("not_found"):
        tile.vertices(layout)


def test_properties_with_those_names_are_still_fields() -> None:
    tile = pnts.Tile(write_tile({"point_size": [4], "source_index": [9]}, POSITION=cloud(1)))
    layout = [("point_size", "f4"), ("source_index", "u4")]
    assert tile.vertices(layout).tolist() == [(4, 9)]
    styled = pnts.Style({"pointSize": "${point_size} * 2"}).apply(tile)
    assert styled.vertices(layout).tolist() == [(8, 9)]


@pytest.mark.parametrize(
    "field", [("source_index", "i4"), ("source_index", "u1"), ("point_size", "f4", 2)]
)
def test_a_default_is_for_the_property_of_that_name(tile: pnts.Tile, field: Any) -> None:
    name = field[0]
    assert set(tile.vertices([field], defaults={name: 7})[name].flat) == {7}


def test_a_default_does_not_hide_a_styles_sizes(tile: pnts.Tile) -> None:
    styled = pnts.Style({"pointSize": 2}).apply(tile)
    sizes = styled.vertices([("point_size", "f4")], defaults={"point_size": 7})["point_size"]
    assert set(sizes) == {2}


def test_a_source_of_another_type_is_named() -> None:
    sources: list[Any] = [None, [{"show": True}], pnts.Style({})]
    for source in sources:
        with pytest.raises(TypeError, match=f"made from a dict.*not {type(source).__name__}$"):
            pnts.Style(source)


def test_keep_hidden(tile: pnts.Tile) -> None:
    colors = pnts.Style(STYLE).apply(tile, keep_hidden=True).colors()
    assert_array_equal(colors[SHOWN], COLORS[SHOWN])
    assert_array_equal(colors[:, 3] == 0, CLASSES == 1)


def test_multiply(tile: pnts.Tile) -> None:
    colors = pnts.Style(STYLE).apply(tile, multiply=True).colors()
    assert_array_equal(colors, (RGBA * (COLORS // 255))[SHOWN])


def test_time(tile: pnts.Tile) -> None:
    style = pnts.Style({"pointSize": "${tiles3d_tileset_time} / 1000"})
    assert style.uses_time is True and pnts.Style(STYLE).uses_time is False
    assert set(style.apply(tile).point_sizes()) == {0}
    assert set(style.apply(tile, time=2500).point_sizes()) == {2.5}


def test_the_transform_places_the_points(tile: pnts.Tile) -> None:
    style = pnts.Style({"show": "${POSITION_ABSOLUTE}.z > 150"})
    assert style.apply(tile).point_count == 0
    for transform in (LIFT, LIFT.T.ravel().tolist()):
        shown = style.apply(tile, transform).source_indices()
        assert_array_equal(shown, np.flatnonzero(XYZ[:, 2] > 0))


def test_meta(tile: pnts.Tile) -> None:
    meta = {
        "größe": "'${name} is ' + ${Class}",
        "long": f"'{'ü' * 500}'",
        "empty": "''",
        "when": "round(${POSITION_ABSOLUTE}.z / 10) + ${tiles3d_tileset_time}",
        "bad": "${name} * 2",
    }
    style = pnts.Style({"meta": meta})
    assert style.meta("größe", tile, 7) == "é7 is 2"
    assert (style.meta("long", tile, 0), style.meta("empty", tile, 0)) == ("ü" * 500, "")
    assert style.meta("when", tile, 0) == "10"
    assert style.meta("when", tile, 0, LIFT, time=0.5) == "15.5"
    with fails("not_found", "other"):
        style.meta("other", tile, 0)
    with fails("conversion", r"meta\.bad"):
        style.meta("bad", tile, 0)
    for name, point in [("long", 300), ("long", -1), ("long", 2**32), ("long\0", 0)]:
        with fails("invalid_argument"):
            style.meta(name, tile, point)


def test_faults_are_warnings_of_the_styled_tile(tile: pnts.Tile) -> None:
    styled = pnts.Style({"show": "${class} > 1"}).apply(tile)
    warnings = {warning.code: warning.message for warning in styled.warnings}
    assert set(warnings) == {"style_name_missing", "style_failed"}
    assert "Class" in warnings["style_name_missing"] and "300" in warnings["style_failed"]
    assert (styled.point_count, tile.warnings) == (300, ())


def test_every_source_gives_the_same_style(tile: pnts.Tile, tmp_path: Path) -> None:
    style = {"show": "${name} === 'é7'"}
    text = json.dumps(style, ensure_ascii=False)
    (path := tmp_path / "é.json").write_bytes(data := text.encode())
    texts = [text, f"\n  {text}\n", f"\ufeff{text}"]
    buffers = [data, bytearray(data), memoryview(data + b"}")[:-1], np.frombuffer(data, "u1")]
    for source in (style, MappingProxyType(style), path, str(path), *texts, *buffers):
        assert pnts.Style(source).apply(tile).source_indices().tolist() == [7]


@pytest.mark.parametrize("size", [3, 3.0, "3", np.float32(3), np.longdouble(3), np.uint8(3)])
def test_a_dict_may_hold_numbers(tile: pnts.Tile, size: object) -> None:
    style = pnts.Style({"show": np.True_, "pointSize": {"conditions": ((True, size),)}})
    assert style.apply(tile).point_sizes().tolist() == [3] * 300


def nested(depth: int) -> dict[str, Any]:
    style: dict[str, Any] = {}
    for _ in range(depth):
        style = {"show": style}
    return style


BAD_STYLES = {
    "syntax": ("malformed", "show, column 6: .*===", {"show": "${a} == 1"}),
    "cut": ("malformed", "", '{"show": '),
    "empty": ("malformed", "", b""),
    "no object": ("malformed", "", b"[]"),
    "brackets": ("limit", "", {"show": "(" * 1000 + "true" + ")" * 1000}),
    "long": ("limit", "", {"show": "true" + " " * 2**22}),
    "deep": ("limit", "", nested(100_000)),
    "set": ("invalid_argument", "type set", {"show": {True}}),
    "NaN": ("invalid_argument", "as JSON", {"pointSize": np.nan}),
    "surrogate": ("invalid_argument", "surrogate", '{"show": "\ud800"}'),
    "expression": ("io", "a str is a path unless", "${Class} > 1"),
    "absent": ("io", r"gone\.json", Path("gone.json")),
    "folder": ("io", "cannot read", Path(__file__).parent),
}


@pytest.mark.parametrize("case", BAD_STYLES)
def test_bad_styles_are_refused(case: str) -> None:
    status, words, source = BAD_STYLES[case]
    with fails(status, words):
        pnts.Style(source)


def test_a_huge_file_is_not_read_whole(tmp_path: Path) -> None:
    with (path := tmp_path / "huge.json").open("wb") as file:
        file.truncate(2**28)
    tracemalloc.start()
    try:
        with fails("limit", r"huge\.json is too large"):
            pnts.Style(path)
        assert tracemalloc.get_traced_memory()[1] < 2**27
    finally:
        tracemalloc.stop()


def test_closed_objects_raise(tile: pnts.Tile) -> None:
    with pnts.Style(STYLE) as style:
        styled = style.apply(tile)
    for use in (
        lambda: style.uses_time,
        lambda: style.apply(tile),
        lambda: style.meta("", tile, 0),
    ):
        with pytest.raises(ValueError, match="the style is closed"):
            use()
    tile.close()
    with pytest.raises(ValueError, match="the tile is closed"):
        pnts.Style(STYLE).apply(tile)
    assert_array_equal(styled.positions(), XYZ[SHOWN])


def test_threads_may_share_a_style(tile: pnts.Tile) -> None:
    style = pnts.Style({"show": "${Class} === ${tiles3d_tileset_time} % 5"})
    with ThreadPoolExecutor(4) as pool:
        tiles = list(pool.map(lambda time: style.apply(tile, time=time), range(40)))
    for time, styled in enumerate(tiles):
        assert_array_equal(styled.source_indices(), np.arange(time % 5, 300, 5))
