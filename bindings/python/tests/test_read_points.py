"""Which points `read_points` gives, and that it says when some are missing."""

import base64
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from server import Server
from support import SAMPLE, cloud, fails, write_composite, write_tile
from test_gltf import Gltf, write_implicit
from test_tileset import document, node
from trees import Array, assert_holds, walk, write_tree

import pnts

Serve = Callable[..., Server]
INF = np.inf


def inside(rows: Array, box: Any) -> Array:
    return np.asarray(((box[0] <= rows[:, :3]) & (rows[:, :3] <= box[1])).all(axis=1))


def leaves(server: Server) -> set[str]:
    return {name[:3] for name in server.counts if name[1:3].isdigit()}


def write_row(folder: Path, *tiles: bytes) -> Path:
    """A tileset of these tiles, side by side in the tree."""
    for number, tile in enumerate(tiles):
        (folder / f"{number}.pnts").write_bytes(tile)
    root = node("", 1, refine="ADD", children=[node(f"{n}.pnts") for n in range(len(tiles))])
    del root["content"]
    (folder / "tileset.json").write_bytes(document(root))
    return folder / "tileset.json"


@pytest.mark.parametrize(("refine", "count"), [("ADD", 21 * 50), ("REPLACE", 16 * 50)])
def test_every_point_is_read_once(tmp_path: Path, refine: str, count: int) -> None:
    path = write_tree(tmp_path, refine)
    points = pnts.read_points(path, properties=["serial", "file"])
    assert_holds(points, walk(path))
    assert repr(points) == f"<pnts.Points, {count}: position, color, 'serial', 'file'>"
    assert (points.complete, points.problems, points.attributions) == (True, (), ())
    assert (points.positions.dtype, points.colors.dtype) == (np.float64, np.uint8)
    for name in set(points.properties["file"]):
        tile, rows = pnts.Tile(tmp_path / f"{name}.pnts"), points.properties["file"] == name
        assert_array_equal(points.positions[rows], tile.positions(np.eye(4)))
        assert_array_equal(points.properties["serial"][rows], tile.point_property("serial"))
    assert points.properties["serial"].dtype == np.uint32


def test_a_lone_tile_is_read_from_any_location(serve: Serve) -> None:
    tile, server = pnts.Tile(SAMPLE), serve(folder=SAMPLE.parent)
    embedded = "data:;base64," + base64.b64encode(SAMPLE.read_bytes()).decode()
    for location in (SAMPLE, SAMPLE.as_uri(), embedded, f"{server.url}/sample.pnts"):
        points = pnts.read_points(location, properties="Intensity")
        assert_array_equal(points.positions, tile.positions(np.eye(4)))
        assert_array_equal(points.properties["Intensity"], tile.point_property("Intensity"))


def test_composites_and_implicit_trees(tmp_path: Path) -> None:
    both = write_composite(write_tile(POSITION=cloud(30)), write_tile(POSITION=cloud(40)))
    path = write_row(tmp_path, both, write_tile(POSITION=np.empty((0, 3))))
    points = pnts.read_points(path)
    assert len(points) == 70
    assert_holds(points, walk(path))
    for level in range(2):
        (tmp_path / f"{level}.gltf").write_bytes(Gltf().text())
    write_implicit(tmp_path, 2, contents=1)
    points = pnts.read_points(path)
    assert len(points) == 15
    assert_holds(points, walk(path))


@pytest.mark.parametrize("refine", ["ADD", "REPLACE"])
@pytest.mark.parametrize(
    ("box", "touched"),
    [
        ([[1, 1, 1], [15, 15, 7]], "r00"),
        ([[20, 40, -INF], [40, 47.9, INF]], "r21 r30"),
        ([[-INF, 49, 0], [INF, 63, 8]], "r22 r23 r32 r33"),
        ([[-INF, -INF, -INF], [15.9, 31.9, INF]], "r00 r02"),
        ([[48.1, -INF, -INF], [63, INF, INF]], "r11 r13 r31 r33"),
        ([[0, 0, 8.1], [64, 64, 9]], ""),
    ],
)
def test_a_box_fetches_only_what_it_touches(
    tmp_path: Path, serve: Serve, refine: str, box: Any, touched: str
) -> None:
    everything, server = pnts.read_points(write_tree(tmp_path, refine)), serve()
    points = pnts.read_points(f"{server.url}/tileset.json", box=box, properties=["serial"])
    assert_array_equal(points.positions, everything.positions[inside(everything.positions, box)])
    assert len(points) == len(points.colors) == len(points.properties["serial"])
    assert leaves(server) == set(touched.split()) and bool(len(points)) == bool(touched)
    assert set(server.counts.values()) == {1}


def test_any_box_gives_what_a_filter_does(tmp_path: Path) -> None:
    turn = [0.6, 0.8, 0, 0, -0.8, 0.6, 0, 0, 0, 0, 2, 0, 5e5, 4e6, 100, 1]
    path, random = write_tree(tmp_path, transform=turn), np.random.default_rng(2)
    rows = walk(path)
    for number in range(20):
        # Points are on its faces, and the first box is just one point.
        corners = np.sort(random.choice(rows[:, :3], 1 + number % 4), axis=0)[[0, -1]]
        assert_holds(pnts.read_points(path, box=corners), rows[inside(rows, corners)])


def test_a_replaced_tile_is_not_read_where_its_children_leave_a_gap(tmp_path: Path) -> None:
    tileset = json.loads((path := write_tree(tmp_path)).read_text())
    del tileset["root"]["children"][0]
    path.write_text(json.dumps(tileset))
    assert len(pnts.read_points(path, box=[[0, 0, 0], [31, 31, 8]])) == 0


@pytest.mark.parametrize("place", [(4.9, 52.4), (0, 0), (179.9996, -17), (-70, -89.9999)])
def test_a_geodetic_box(tmp_path: Path, serve: Serve, place: tuple[float, float]) -> None:
    to_world = np.linalg.inv(pnts.Frame(pnts.from_geodetic([*place, 500])).transform())
    to_world[3] = [0, 0, 0, 1]
    rows = walk(write_tree(tmp_path, transform=to_world.T.ravel().tolist()))
    places = np.array([pnts.to_geodetic(row) for row in rows[:, :3]])
    # A part in the south, which crosses the antimeridian if the tileset does.
    east = (places[:, 0] - place[0] + 180) % 360 - 180
    sides, north = np.quantile(east, [0.3, 0.9]), np.quantile(places[:, 1], 0.2)
    west, east_side = (sides + place[0] + 180) % 360 - 180
    box = [[west, places[:, 1].min() - 1e-9, 502], [east_side, north, 520]]
    wanted = (sides[0] < east) & (east < sides[1]) & (places[:, 1] < north) & (places[:, 2] > 502)

    url = f"{(server := serve()).url}/tileset.json"
    assert_holds(pnts.read_points(url, geodetic_box=box), rows[wanted])
    is_around_a_pole = place[1] < -89
    assert wanted.any() and (len(leaves(server)) <= 8 or is_around_a_pole)
    assert_holds(pnts.read_points(url, geodetic_box=[[-180, -90, -INF], [180, 90, INF]]), rows)


def test_points_with_no_place_are_in_no_geodetic_box(tmp_path: Path) -> None:
    xyz = [[6378137, 0, 0], [np.nan, 0, 0], [0, INF, 0], [0, 0, 0], [1e30, 0, 0]]
    (path := tmp_path / "a.pnts").write_bytes(write_tile(POSITION=xyz))
    points = pnts.read_points(path, geodetic_box=[[-1, -1, -1], [1, 1, 1]], earth_centered=True)
    assert points.positions.tolist() == xyz[:1]
    assert len(pnts.read_points(path)) == 5


def test_a_geodetic_box_needs_data_on_the_earth(tmp_path: Path) -> None:
    path, box = write_tree(tmp_path), [[0, 0, 0], [1, 1, 1]]
    with fails("invalid_argument", "Earth-centred"):
        pnts.read_points(path, geodetic_box=box)
    assert len(pnts.read_points(path, geodetic_box=box, earth_centered=True)) == 0


@pytest.mark.parametrize(
    ("words", "arguments"),
    [
        ("two corners", {"box": [0, 0, 0, 1, 1, 1]}),
        ("least corner first", {"box": [[0, 2, 0], [1, 1, 1]]}),
        ("NaN", {"box": [[0, 0, np.nan], [1, 1, 1]]}),
        ("latitude", {"geodetic_box": [[40, 100, 0], [41, 101, 1]]}),
        ("south", {"geodetic_box": [[0, 2, 0], [1, 1, 1]]}),
        ("not both", {"box": np.zeros((2, 3)), "geodetic_box": np.zeros((2, 3))}),
        ("max_outage", {"max_outage": np.nan}),
    ],
)
def test_bad_arguments_are_refused(words: str, arguments: dict[str, Any]) -> None:
    with fails("invalid_argument", words):
        pnts.read_points(SAMPLE, **arguments)


@pytest.mark.parametrize(
    ("first", "second", "dtype", "values"),
    [
        (np.array([1], "u1"), np.array([-2], "i1"), "i2", [1, -2]),
        ([1], [2.5], "f8", [1, 2.5]),
        ([1], None, "f8", [1, np.nan]),
        ([1], [None], "f8", [1, np.nan]),
        ([2**60 + 1], None, "O", [2**60 + 1, None]),
        (None, ["a"], "O", [None, "a"]),
        (np.array([[1, 2]], "u1"), None, "f8", [[1, 2], [np.nan, np.nan]]),
        (np.array([[1, 2]], "u1"), [3], "O", [[1, 2], 3]),
    ],
)
def test_tiles_need_not_agree_on_a_property(
    tmp_path: Path, first: Any, second: Any, dtype: str, values: list[Any]
) -> None:
    tiles = [
        write_tile({} if column is None else {"p": column}, POSITION=[[x, 0, 0]])
        for x, column in enumerate([first, second])
    ]
    column = pnts.read_points(write_row(tmp_path, *tiles), properties=["p"]).properties["p"]
    assert column.dtype == dtype
    np.testing.assert_equal(column.tolist(), values)


def test_a_property_that_no_tile_has(tmp_path: Path) -> None:
    with fails("not_found", "'Serial': they have 'file', 'serial'"):
        pnts.read_points(write_tree(tmp_path), properties=["Serial"])


@pytest.mark.parametrize(("name", "lost"), [("r12.pnts", 50), ("r3.json", 250)])
@pytest.mark.parametrize("fault", ["absent", "damaged"])
def test_a_failed_file_is_never_silent(tmp_path: Path, name: str, lost: int, fault: str) -> None:
    path, file = write_tree(tmp_path, "ADD"), tmp_path / name
    file.write_bytes(file.read_bytes()[:100])
    if fault == "absent":
        file.unlink()
    with fails("io" if fault == "absent" else "truncated", f"missing.*{name}.*allow_incomplete"):
        pnts.read_points(path)
    with pytest.warns(UserWarning, match=f"missing.*{name}"):
        points = pnts.read_points(path, allow_incomplete=True)
    assert (len(points), points.complete, len(points.problems)) == (1050 - lost, False, 1)
    assert pnts.read_points(path, box=[[0, 0, 0], [9, 9, 9]]).complete


def test_a_failed_cloud_of_a_composite_is_never_silent(tmp_path: Path) -> None:
    good, bad = write_tile(POSITION=cloud(5)), write_tile(POSITION=cloud(5), POINTS_LENGTH=99)
    with fails("malformed", "missing"):
        pnts.read_points(write_row(tmp_path, write_composite(good, bad)))


def test_a_dropped_tile_is_never_silent(tmp_path: Path) -> None:
    tileset = json.loads((path := write_tree(tmp_path)).read_text())
    tileset["root"]["children"][1]["transform"] = [1, 2, 3]
    path.write_text(json.dumps(tileset))
    with fails("malformed", "missing.*transform"):
        pnts.read_points(path)


def test_a_content_without_a_uri_is_only_a_problem(tmp_path: Path) -> None:
    path = write_row(tmp_path, write_tile(POSITION=cloud(5)))
    path.write_bytes(document(node("0.pnts", 1, refine="ADD", children=[node(17)])))
    points = pnts.read_points(path)
    assert (len(points), points.complete) == (5, True)
    assert ["content.uri" in problem.message for problem in points.problems] == [True]


def test_many_files_take_few_updates(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    path = write_row(tmp_path, *[write_tile(POSITION=cloud(1))] * 3000)
    update, steps = pnts.Stream.update, []

    def recorded(stream: pnts.Stream, *cameras: pnts.Camera, seconds: float) -> pnts.Step:
        steps.append(update(stream, *cameras, seconds=seconds))
        return steps[-1]

    monkeypatch.setattr(pnts.Stream, "update", recorded)
    assert len(pnts.read_points(path)) == 3000
    assert sum(bool(step.jobs) for step in steps) <= 30


def test_a_memory_limit_is_never_silent(tmp_path: Path) -> None:
    path = write_row(tmp_path, *[write_tile(POSITION=cloud(20_000))] * 20)
    with fails("limit", "max_memory"):
        pnts.read_points(path, max_memory=2_000_000)
    with pytest.warns(UserWarning, match="max_memory"):
        assert 0 < len(pnts.read_points(path, max_memory=2_000_000, allow_incomplete=True)) < 4e5
    assert len(pnts.read_points(path, max_memory=10_000_000)) == 4e5

    write_implicit(tmp_path, 30, contents=0)
    with fails("limit", "missing"):
        pnts.read_points(path, max_memory=2_000_000)


def test_a_location_that_cannot_be_read_always_raises(tmp_path: Path) -> None:
    with fails("io", r"gone\.json"):
        pnts.read_points(tmp_path / "gone.json", allow_incomplete=True)
