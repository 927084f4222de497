"""Styles on a stream, and in `read_points`."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from server import Server
from support import SAMPLE, cloud, fails, write_tile
from test_read_points import inside, write_row
from test_stream import URL, Host, above
from trees import Array, assert_holds, walk, write_tree

import pnts

EVEN = {
    "show": "${serial} % 2 === 0",
    "color": "rgba(${serial} % 256, 0, 255, 0.2)",
    "pointSize": "${serial} / 4",
    "meta": {"label": "'${file}: ' + ${COLOR}.r * 255"},
}
LAYOUT = [
    ("position", "f4", 3),
    ("color", "u1", 4),
    ("point_size", "f4"),
    ("source_index", "u4"),
    ("serial", "u4"),
]


def even_colors(serials: Array) -> Array:
    return np.array([[serial % 256, 0, 255, 51] for serial in serials.tolist()])


def vertices(host: Host) -> Array:
    """Those on screen, in order of their serials."""
    drawn = np.concatenate([host.meshes[draw.mesh].vertices for draw in host.steps[-1].draws])
    return drawn[np.argsort(drawn["serial"])]


def test_a_style_changes_with_no_request_and_no_gap(tmp_path: Path) -> None:
    write_tree(tmp_path)
    host = Host(stream := pnts.Stream(f"{URL}/tileset.json", LAYOUT, max_upload=1), tmp_path)
    host.settle(above())
    plain, first = vertices(host), len(host.steps)
    even = plain[plain["serial"] % 2 == 0]
    assert set(plain["point_size"]) == {1}

    with pnts.Style(EVEN) as style:
        stream.set_style(style)
    assert host.settle(above()).points == 400
    styled = vertices(host)
    assert_array_equal(styled["source_index"], even["serial"] % 50)
    assert_array_equal(styled["color"], even_colors(even["serial"]))
    assert_array_equal(styled["point_size"], even["serial"] / 4)

    stream.set_style(None)
    host.settle(above())
    assert_array_equal(vertices(host), plain)
    assert all(len(step.draws) == 16 and not step.requests for step in host.steps[first:])
    assert host.problems() == []


def test_a_pick_meets_only_shown_points_and_leads_to_meta(tmp_path: Path) -> None:
    host, style = Host(stream := pnts.Stream(write_tree(tmp_path))), pnts.Style(EVEN)
    source = pnts.Tile(tmp_path / "r31.pnts")
    shown, hidden = source.positions(np.eye(4))[6:8]
    stream.set_style(style)
    stream.set_anchor([0, 0, 0])
    host.settle(above(200, full_detail=True))
    assert stream.pick([*hidden[:2], 50], [0, 0, -1], radius=1e-3) is None
    hit = stream.pick([*shown[:2], 50], [0, 0, -1], radius=1e-3)
    assert hit and hit.index == 3

    tile = stream.tile(hit.mesh)
    stream.close()
    assert_array_equal(tile.source_indices(), np.arange(0, 50, 2))
    assert_array_equal(tile.colors(), source.colors()[::2])
    assert style.meta("label", tile, hit.index) == style.meta("label", source, 6)


def test_time_and_multiply_reach_the_stream(tmp_path: Path) -> None:
    host = Host(stream := pnts.Stream(write_tree(tmp_path), LAYOUT))
    host.settle(above())
    reds = vertices(host)["color"] * [1, 0, 0, 1]
    style = pnts.Style({"color": "color('red')", "pointSize": "${tiles3d_tileset_time}"})
    for time in (2, 3):
        stream.set_style(style, time=time, multiply=True)
        host.settle(above())
        assert set(vertices(host)["point_size"]) == {time}
        assert_array_equal(vertices(host)["color"], reds)

    stream.set_style(style, time=3, multiply=True)
    step = stream.update(above(), seconds=host.seconds)
    assert (step.phase, step.jobs, step.added) == ("final", (), ())


def test_a_refused_style_leaves_the_last_one(tmp_path: Path) -> None:
    host = Host(stream := pnts.Stream(write_tree(tmp_path)))
    stream.set_style(EVEN)
    with fails("malformed", "show, column"):
        stream.set_style({"show": "1 +"})
    (closed := pnts.Style({})).close()
    with pytest.raises(ValueError, match="the style is closed"):
        stream.set_style(closed)
    assert host.settle(above()).points == 400


def test_a_styles_warnings_are_problems(tmp_path: Path) -> None:
    host = Host(stream := pnts.Stream(write_tree(tmp_path)))
    stream.set_style({"show": "${Serial} > 1"})
    assert host.settle(above()).points == 800
    kinds = sorted((problem.warning, problem.status) for problem in host.problems())
    assert kinds == [("style_failed", None), ("style_name_missing", None)]


@pytest.mark.parametrize("refine", ["ADD", "REPLACE"])
def test_read_points_gives_what_a_style_shows(
    tmp_path: Path, serve: Callable[..., Server], refine: str
) -> None:
    path = write_tree(tmp_path, refine)
    plain = pnts.read_points(path, properties="serial")
    points = pnts.read_points(path, properties="serial", style=pnts.Style(EVEN))
    even, serials = plain.properties["serial"] % 2 == 0, points.properties["serial"]
    colors = even_colors(plain.properties["serial"][even])
    assert_holds(points, np.hstack([plain.positions[even], colors]))
    assert_array_equal(points.colors, even_colors(serials))
    assert_array_equal(points.point_sizes, serials / 4)
    assert (points.colors.dtype, points.point_sizes.dtype) == (np.uint8, np.float32)
    assert (points.complete, points.problems, plain.point_sizes) == (True, (), None)

    box = [[10, 10, 1], [40, 50, 7]]
    part = pnts.read_points(f"{serve().url}/tileset.json", box=box, style=json.dumps(EVEN))
    for name in ("positions", "colors", "point_sizes"):
        wanted = getattr(points, name)[inside(points.positions, box)]
        assert_array_equal(getattr(part, name), wanted)


def test_a_filter_keeps_own_colours_and_brings_back_no_coarse_points(tmp_path: Path) -> None:
    path = write_tree(tmp_path, transform=[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1000, 0, 0, 1])
    rows = walk(path)
    points = pnts.read_points(path, style={"show": "${POSITION_ABSOLUTE}.x < 1010"})
    assert_holds(points, rows[rows[:, 0] < 1010])
    assert set(points.point_sizes) == {1}

    none = pnts.read_points(path, properties="serial", style={"show": False})
    assert (len(none), len(none.point_sizes), len(none.properties["serial"])) == (0, 0, 0)
    assert none.complete


def test_points_without_colours_are_white_under_a_style(tmp_path: Path) -> None:
    path = write_row(tmp_path, write_tile(POSITION=cloud(5)))
    assert pnts.read_points(path, style={}).colors.tolist() == [[255] * 4] * 5


def test_a_style_that_does_not_fit_is_never_silent(tmp_path: Path) -> None:
    with pytest.warns(UserWarning) as caught:
        points = pnts.read_points(write_tree(tmp_path), style={"show": "${Serial} > 1"})
    assert [str(it.message) for it in caught] == [it.message for it in points.problems]
    assert [it.filename for it in caught] == [__file__] * 2
    assert (len(points), points.complete) == (800, True)
    with fails("malformed", "column"):
        pnts.read_points(SAMPLE, style={"show": "1 +"})


@pytest.mark.parametrize("allow_incomplete", [False, True])
def test_a_style_past_a_limit_always_raises(tmp_path: Path, allow_incomplete: bool) -> None:
    path = write_row(tmp_path, write_tile({"text": ["a" * 2**20]}, POSITION=cloud(1)))
    style = {"show": " + ".join(["${text}"] * 6) + " === ''"}
    with fails("limit", r"^the style is not applied.*0\.pnts"):
        pnts.read_points(path, style=style, allow_incomplete=allow_incomplete)


def test_a_mistyped_key_is_never_silent() -> None:
    with pytest.warns(UserWarning, match='"Show" is ignored; write show'):
        points = pnts.read_points(SAMPLE, style={"Show": False})
    assert [problem.warning for problem in points.problems] == ["style_key_ignored"]


def test_a_property_that_only_hidden_tiles_have_is_null(tmp_path: Path) -> None:
    tiles = write_tile({"heat": [1, 2]}, POSITION=cloud(2)), write_tile(POSITION=cloud(3))
    path, style = write_row(tmp_path, *tiles), {"show": "${heat} === undefined"}
    with pytest.warns(UserWarning) as caught:
        points = pnts.read_points(path, properties="heat", style=style)
    assert str(caught[-1].message).startswith("no tile with shown points has the property 'heat'")
    assert caught[-1].filename == __file__
    assert_array_equal(points.properties["heat"], [np.nan] * 3)
