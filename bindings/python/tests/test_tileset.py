"""Tilesets and level of detail."""

import base64
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import B3DM, cloud, fails, write_composite, write_tile

import pnts

SHIFT = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 100, 0, 0, 1]


def node(uri, error=0, **more):
    volume = {"box": [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]}
    return {"boundingVolume": volume, "geometricError": error, "content": {"uri": uri}, **more}


def document(root):
    return json.dumps({"asset": {"version": "1.1"}, "geometricError": 1e3, "root": root}).encode()


def camera(height, **more):
    view = {"direction": [0, 0, -1], "up": [0, 1, 0], "viewport": (800, 600), "vertical_fov": 1}
    return pnts.Camera(position=[100, 0, height], **view | more)


@pytest.fixture
def tileset(tmp_path):
    children = [node("a%20b.pnts"), node("more.json")]
    files = {
        "tileset.json": document(
            node("root.pnts", 1, refine="REPLACE", transform=SHIFT, children=children)
        ),
        "root.pnts": write_tile(POSITION=cloud(10)),
        "a b.pnts": write_tile(POSITION=cloud(20)),
        "more.json": document(node("c.cmpt", refine="ADD")),
        "c.cmpt": write_composite(write_tile(POSITION=cloud(30)), write_tile(POSITION=cloud(40))),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    return pnts.Tileset(tmp_path / "tileset.json")


def settle(tileset, selector, eye):
    while (selection := selector.select(eye)).loads:
        for load in selection.loads:
            tileset.load(load.content)
    return selection


def test_one_loop_meets_every_point(tileset):
    found = {}
    for content in tileset.contents():
        for tile in tileset.load(content):
            found[tile.point_count] = tileset.uri(content)
            xyz = tile.positions(tileset.content(content).transform)
            assert_allclose(xyz, cloud(tile.point_count) + np.array([100, 0, 0]))
            assert not tileset.distances_outside(content, xyz).any()
    assert found == {10: "root.pnts", 20: "a%20b.pnts", 30: "c.cmpt", 40: "c.cmpt"}
    assert [tileset.content(c).points for c in tileset.contents()] == [10, 20, 0, 70]
    assert_allclose(tileset.distances_outside(content, [[104, 0, 0], [100, 0, 0]]), [3, 0])
    with fails("invalid_argument", "shape"):
        tileset.distances_outside(content, [1, 2, 3])


def test_the_tree(tileset):
    root = tileset.tile(tileset.root)
    assert (root.parent, root.depth, root.refine, root.volume_kind) == (None, 0, "replace", "box")
    assert (root.geometric_error, root.bounding_box[0].tolist()) == (1, [100, 0, 0])
    assert_array_equal(root.transform.T.ravel(), SHIFT)
    _, second = root.children
    (content,) = tileset.tile(second).contents
    assert (tileset.content(content).tile, tileset.content(content).external_root) == (second, None)
    assert tileset.supply(content, tileset.read(content)) == "tileset"
    inner = tileset.tile(tileset.content(content).external_root)
    assert (inner.parent, inner.refine, inner.children, tileset.warnings) == (second, "add", (), ())
    for bad in (0, -1, 2**64 + content):
        with fails("invalid_argument"):
            tileset.content(bad)


def test_the_host_does_the_io():
    tile = write_tile(POSITION=cloud(50))
    embedded = "data:application/octet-stream;base64," + base64.b64encode(tile).decode()
    data = document(node("../a.pnts", children=[node(embedded)]))
    tileset = pnts.Tileset(data, uri="https://example.com/x/y/tileset.json?key=1")
    remote, inline = tileset.contents()
    assert "refine" in tileset.warnings[0].message
    assert tileset.uri(remote) == "https://example.com/x/a.pnts?key=1"
    assert (tileset.uri(inline), tileset.read(inline)) == (embedded, tile)
    assert [tileset.content(c).embedded for c in (remote, inline)] == [False, True]
    with fails("unsupported"):
        tileset.read(remote)
    assert tileset.load(remote, tile)[0].point_count == 50
    with pytest.warns(UserWarning, match="left out: b3dm .*a.pnts"):
        assert len(tileset.load(remote, write_composite(B3DM, tile))) == 1
    for bad, status in [(tile[:100], "truncated"), (B3DM, "unsupported")]:
        tileset.set_state(remote, "loading")
        with fails(status, r"a\.pnts"):
            tileset.load(remote, bad)
        assert tileset.content(remote).state == "failed"


def test_files_outside_the_folder_need_leave(tmp_path):
    (tmp_path / "a.pnts").write_bytes(b"outside")
    path = tmp_path / "inner/tileset.json"
    path.parent.mkdir()
    path.write_bytes(document(node("../a.pnts")))
    guarded, allowed = pnts.Tileset(path), pnts.Tileset(path, allow_outside_files=True)
    with fails("io", "outside"):
        guarded.read(next(guarded.contents()))
    assert allowed.read(next(allowed.contents())) == b"outside"
    with fails("limit"):
        pnts.Tileset(path, max_memory=1)
    with fails("invalid_argument", "uri"):
        pnts.Tileset(path, uri="https://example.com/")


def test_streaming(tileset):
    root, *_ = tileset.contents()
    selector = pnts.Selector(tileset)
    assert [load.content for load in selector.select(camera(500)).loads] == [root]
    assert tileset.content(root).wanted
    tileset.set_state(root, "loading")
    waiting = selector.select(camera(500))
    assert (waiting.draws, waiting.loads, waiting.loading_count) == ((), (), 1)

    tileset.load(root)
    far = selector.select(camera(500))
    near = settle(tileset, selector, camera(5))
    assert [tileset.uri(draw.content) for draw in near.draws] == ["a%20b.pnts", "c.cmpt"]
    assert (near.points, near.limited) == (90, False)
    (draw,) = far.draws  # untouched by later selections
    assert (draw.content, draw.tile, draw.geometric_error) == (root, tileset.root, 1)
    assert draw.distance == pytest.approx(499) and draw.spacing > 0
    assert_array_equal(draw.transform.T.ravel(), SHIFT)

    assert selector.select(camera(5, max_points=50)).limited
    assert selector.select(camera(5, max_screen_error=1e4)).points == 10
    assert selector.select(camera(5, vertical_fov=0, orthographic_height=100)).points == 10
    assert selector.select(camera(500, far_distance=400)).points == 0
    assert selector.select(camera(500, near_distance=600)).points == 0
    assert selector.select(camera(500), np.diag([-100, 1, 1, 1])).points == 0

    selector.select(camera(500))
    assert tileset.evict(keep_points=90) == []
    assert set(tileset.evict()) == {draw.content for draw in near.draws}
    selector.close()
    assert tileset.evict() == [root]


def test_bad_cameras(tileset):
    selector = pnts.Selector(tileset)
    for bad in (camera(np.nan), camera(5, viewport=(-1, 600)), camera(5, up=[0, 1])):
        with fails("invalid_argument"):
            selector.select(bad)


def test_either_may_close_first(tileset):
    selector = pnts.Selector(tileset)
    tileset.close()
    assert len(selector.select(camera(500)).loads) == 1
    with pytest.raises(ValueError, match="the tileset is closed"):
        pnts.Selector(tileset)
    selector.close()
    selector.close()
    with pytest.raises(ValueError, match="the selector is closed"):
        selector.select(camera(500))


def test_threads_may_share_a_selector(tileset):
    selector = pnts.Selector(tileset)
    settle(tileset, selector, camera(5))
    with ThreadPoolExecutor(4) as pool:
        selections = pool.map(selector.select, [camera(5), camera(500)] * 500)
        assert [(len(s.draws), s.points) for s in selections] == [(2, 90), (1, 10)] * 500


@pytest.mark.parametrize(("more_warnings", "count"), [(False, 101), (True, 150)])
def test_a_validator_can_keep_more_warnings(more_warnings, count):
    root = node("0.json", refine="ADD", children=[node(f"{n}.json") for n in range(1, 150)])
    tileset = pnts.Tileset(document(root), more_warnings=more_warnings)
    for content in list(tileset.contents()):
        tileset.supply(content, document(node("a.pnts", refine="add")))
    assert len(tileset.warnings) == count
