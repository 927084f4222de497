"""Real files against other readers' values, when PNTS_CORPUS names a folder of them."""

import json
import os
import zlib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from test_http import unreliable
from trees import assert_holds, walk

import pnts

CORPUS = os.environ.get("PNTS_CORPUS")

pytestmark = pytest.mark.skipif(not CORPUS, reason="PNTS_CORPUS is not set")


def files(*patterns, folder="."):
    if not CORPUS:
        return [None]  # one case, to be skipped for the reason above
    root = Path(CORPUS, folder)
    paths = sorted(p for pattern in patterns for p in root.rglob(pattern))
    assert paths, f"{root} has no {patterns}"
    return [pytest.param(path, id=str(path.relative_to(root))) for path in paths]


def check(data, expected):
    if expected.get("verdict") == "refuse":
        with pytest.raises(pnts.Error) as caught:
            pnts.Tile(data)
        assert all(word.lower() in str(caught.value).lower() for word in expected["mentions"])
        return
    tile = pnts.Tile(data, strict=expected.get("verdict") == "clean")
    assert tile.warnings or expected.get("verdict") != "warn"
    assert tile.point_count == expected["points"]

    sums = expected.get("sums") or {}
    for key, read in [("rgba_crc32", tile.colors), ("batch_id_crc32", tile.batch_ids)]:
        assert sums.get(key) is None or zlib.crc32(read()) == sums[key]
    if sums.get("position_f32_crc32") and tile.attributes["position"] == "POSITION":
        assert zlib.crc32(tile.positions()) == sums["position_f32_crc32"]
    xyz = tile.positions(dtype="f8") + (tile.origin - (expected["rtc_center"] or 0))
    for point in expected.get("sample") or []:
        wanted = np.array(point["position"], float)
        extent = np.ptp(tile.bounds(), axis=0).max()
        if np.isfinite(wanted).all():
            assert_allclose(xyz[point["index"]], wanted, rtol=1e-6, atol=1e-6 * extent)

    for column in expected.get("properties") or []:
        name = column["name"]
        read = tile.point_property if tile.properties[name].by_point_only else tile.batch_property
        values = read(name)[column["rows"]]
        if values.dtype.kind == "f":
            assert_allclose(values, np.array(column["values"], float), rtol=1e-6)
        else:
            assert values.tolist() == column["values"]


@pytest.mark.parametrize("path", files("*.expected.json"))
def test_tiles(path):
    expected = json.loads(path.read_text())
    stem = path.name.removesuffix(".expected.json")
    found = [p for end in ("", ".pnts", ".cmpt") if (p := path.with_name(stem + end)).is_file()]
    if not found:
        pytest.skip("a bare Draco stream")
    if "tiles" not in expected:
        check(found[0], expected)
        return
    for inner, wanted in zip(pnts.Composite(found[0]).tiles, expected["tiles"], strict=True):
        assert (inner.magic, inner.offset) == (wanted["magic"], wanted["offset"])
        if inner.magic == "pnts":
            check(inner.data, wanted)


@pytest.mark.parametrize("path", files("tileset.json"))
def test_tilesets(path):
    tileset, points = pnts.Tileset(path), 0
    for content in tileset.contents():
        for tile in tileset.load(content):
            xyz = tile.positions(tileset.content(content).transform)
            assert np.isfinite(tileset.distances_outside(content, xyz)).all()
            points += len(xyz)
    assert points == sum(pnts.Tile(file).point_count for file in path.parent.rglob("*.pnts")) > 0


@pytest.mark.usefixtures("hurry")
@pytest.mark.parametrize("path", files("tileset.json"))
def test_read_points(path, serve):
    points = pnts.read_points(f"{serve(unreliable(0), path.parent).url}/tileset.json")
    assert_holds(points, walk(path))
    assert_array_equal(points.positions, pnts.read_points(path).positions)


@pytest.mark.parametrize("path", files("*.expected.json", folder="../samples/styles/styles"))
def test_styles(path):
    expected = json.loads(path.read_text())
    style = pnts.Style(path.with_name(path.name.replace(".expected", "")))
    tile = pnts.Tile(Path(CORPUS, expected["tile"]))
    transform, time = expected["transform"], expected["time"]
    styled = style.apply(tile, transform, time=time)
    assert styled.point_count == expected["shown"]

    rows = {index: row for row, index in enumerate(styled.source_indices().tolist())}
    for point in expected["sample"]:
        row = rows.get(point["index"])
        assert (row is not None) == point["show"]
        if point["show"] and point["color"]:
            wanted = np.clip(point["color"], 0, 1) * 255
            assert_allclose(styled.colors(first=row, count=1)[0], wanted, atol=0.501)
        if point["show"] and point["point_size"] is not None:
            size = styled.point_sizes(first=row, count=1)
            assert_allclose(size, max(point["point_size"], 0), rtol=1e-6)
