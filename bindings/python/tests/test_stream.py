"""Streams, with the test as their host."""

import gc
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from server import Answer, Server, Visit
from support import SAMPLE, cloud, fails, write_tile
from test_gltf import STORED, TURNED, Gltf, write_tileset
from test_tileset import document, node
from trees import Array, walk, write_tree

import pnts

# Never contacted: these tests answer the requests themselves.
URL = "http://127.0.0.1"


def above(height: float = 100, **more: Any) -> pnts.Camera:
    view = {"direction": [0, 0, -1], "up": [0, 1, 0], "viewport": (800, 800), "vertical_fov": 1.5}
    return pnts.Camera(position=[0, 0, height], **view | more)


class Host:
    """Does each step at once, on a clock of its own."""

    def __init__(self, stream: pnts.Stream, folder: Path | None = None) -> None:
        self.stream, self.folder, self.seconds = stream, folder, 0.0
        self.meshes: dict[int, pnts.Mesh] = {}
        self.steps: list[pnts.Step] = []

    def answer(self, request: pnts.Request) -> None:
        assert self.folder
        file = self.folder / request.url.rpartition("/")[2].partition("?")[0]
        self.stream.respond(request.id, *((200, file.read_bytes()) if file.exists() else (404,)))

    def settle(self, *cameras: pnts.Camera) -> pnts.Step:
        for _ in range(1000):
            self.seconds += 0.1
            self.steps.append(step := self.stream.update(*cameras, seconds=self.seconds))
            self.meshes |= {mesh.id: mesh for mesh in step.added}
            for mesh in step.removed:
                del self.meshes[mesh]
            for request in step.requests:
                self.answer(request)
            for job in step.jobs:
                self.stream.work(job)
            if step.phase != "loading":
                return step
        raise AssertionError("the stream is still loading")

    def drawn(self) -> Array:
        """The positions on screen."""
        parts = [
            self.meshes[draw.mesh].vertices["position"] @ draw.matrix[:3, :3].T + draw.matrix[:3, 3]
            for draw in self.steps[-1].draws
        ]
        return np.concatenate(parts)

    def problems(self) -> list[pnts.Problem]:
        return [problem for step in self.steps for problem in step.problems]


@pytest.mark.parametrize("remote", [False, True])
def test_the_picture_is_the_tilesets_points(tmp_path: Path, remote: bool) -> None:
    path = write_tree(tmp_path)
    host = Host(pnts.Stream(f"{URL}/tileset.json" if remote else path), tmp_path)
    step, expected = host.settle(above()), walk(path)
    assert (step.phase, step.points, step.progress) == ("final", 800, 1)
    assert (step.pending_count, step.failed_count, host.problems()) == (0, 0, [])
    assert step.memory > 800 * 16 and all(draw.spacing > 0 for draw in step.draws)
    assert any(step.requests for step in host.steps) == remote

    assert host.steps[0].placement is None
    assert step.placement and not step.placement.earth_centered
    assert_allclose(step.placement.transform[:3, 3], -step.placement.anchor)
    assert_allclose(step.placement.bounds, [[-32, -32, -4], [32, 32, 4]], atol=4)
    world = host.drawn() + step.placement.anchor
    assert_allclose(np.sort(world, axis=0), np.sort(expected[:, :3], axis=0), atol=1e-4)


def test_vertices_and_tiles_outlive_the_stream() -> None:
    with pnts.Stream(SAMPLE) as stream:
        host = Host(stream)
        host.settle(above(1000))
        (mesh,) = host.meshes.values()
        tile = stream.tile(mesh.id)
    gc.collect()
    assert mesh.name.endswith("sample.pnts") and mesh.vertices.flags.writeable
    assert_array_equal(mesh.vertices["color"], pnts.Tile(SAMPLE).colors())
    xyz = mesh.vertices["position"]
    assert_allclose(mesh.bounds, [xyz.min(axis=0), xyz.max(axis=0)], atol=1e-4)
    assert_array_equal(tile.positions(mesh.tile_transform), pnts.Tile(SAMPLE).positions(np.eye(4)))
    for use in (stream.update, lambda: stream.work(1), lambda: stream.tile(mesh.id)):
        with pytest.raises(ValueError, match="the stream is closed"):
            use()


def test_a_vertex_is_any_structure(tmp_path: Path) -> None:
    write_tree(tmp_path)
    names, formats = ["serial", "color", "absent"], ["u2", ("f4", 3), "f8"]
    layout = np.dtype({"names": names, "formats": formats, "offsets": [0, 4, 16], "itemsize": 32})
    options: dict[str, Any] = {"defaults": {"absent": 7}, "linear": True, "bgra": True}
    host = Host(pnts.Stream(tmp_path / "r0.pnts", layout, **options))
    host.settle(above())
    (mesh,) = host.meshes.values()
    expected = pnts.Tile(tmp_path / "r0.pnts").vertices(layout, **options)
    assert mesh.vertices.dtype == layout
    assert mesh.vertices.view("u1").tolist() == expected.view("u1").tolist()


def test_a_pick_leads_to_properties_wherever_the_anchor_is(tmp_path: Path) -> None:
    stream = pnts.Stream(write_tree(tmp_path))
    host, source = Host(stream), pnts.Tile(tmp_path / "r31.pnts")
    point = source.positions(np.eye(4))[7]
    host.settle(above())
    loaded = set(host.meshes)

    stream.set_anchor(point)
    host.settle(above())
    hit = stream.pick([0, 0, 50], [0, 0, -1], radius=1e-3)
    assert hit and hit.index == 7 and set(host.meshes) == loaded
    assert_allclose([*hit.position, hit.distance], [0, 0, 0, 50], atol=1e-4)
    assert_allclose(hit.world_position, point)
    assert stream.tile(hit.mesh).point_json(hit.index) == source.point_json(7)
    assert stream.pick([0, 0, 50], [0, 0, -1], radius=1e-3, max_distance=10) is None
    with fails("not_found"):
        stream.tile(2**63)


def test_cameras_and_budgets_choose_the_picture(tmp_path: Path) -> None:
    path, far = write_tree(tmp_path), above(1e6)
    host = Host(pnts.Stream(path))
    assert host.settle().points == 0
    assert host.settle(far).points == 50
    assert host.settle(far, above()).points == 800
    assert host.settle(above(1e6, full_detail=True)).points == 800
    step = host.settle(above(max_points=300))
    assert 0 < step.points <= 300 and step.limited_by_points and not step.limited_by_memory

    host = Host(pnts.Stream(f"{URL}/tileset.json", max_requests=2, max_upload=1), tmp_path)
    assert host.settle(above()).points == 800
    assert max(len(step.requests) for step in host.steps) == 2
    assert max(len(step.added) for step in host.steps) == 1
    host = Host(pnts.Stream(path, max_tree_memory=100))
    assert host.settle().phase == "failed" and host.problems()[0].status == "limit"


def test_trust_geometric_errors_does_not_measure(tmp_path: Path) -> None:
    path = write_tree(tmp_path, geometricError=1e-3)
    assert Host(pnts.Stream(path, trust_geometric_errors=True)).settle(above()).points == 50
    assert Host(pnts.Stream(path)).settle(above()).points > 50


@pytest.mark.parametrize("given", [None, False, True])
@pytest.mark.parametrize("height", [0, 1e6])
def test_the_earth_rule_can_be_overruled(tmp_path: Path, height: float, given: bool | None) -> None:
    center = pnts.from_geodetic([10, 50, height])
    (tmp_path / "a.pnts").write_bytes(write_tile(POSITION=cloud(9), RTC_CENTER=center.tolist()))
    placement = (
        Host(pnts.Stream(tmp_path / "a.pnts", axes="unreal", earth_centered=given))
        .settle()
        .placement
    )
    assert placement and placement.earth_centered == (height == 0 if given is None else given)
    frame = pnts.Frame(placement.anchor, "unreal", local=not placement.earth_centered)
    assert_allclose(placement.transform, frame.transform(), atol=1e-6)


@pytest.mark.parametrize("overrides", [False, True])
def test_the_gltf_overrides(tmp_path: Path, overrides: bool) -> None:
    (tmp_path / "a.gltf").write_bytes(Gltf().text())
    path = write_tileset(tmp_path, "a.gltf")
    points = pnts.read_points(path, gltf_z_up=overrides, gltf_srgb=overrides)
    assert_allclose(points.positions, STORED if overrides else TURNED, atol=1e-12)
    assert points.colors[0].tolist() == [128 if overrides else 188, 0, 255, 255]


def test_what_a_tileset_may_name(tmp_path: Path) -> None:
    (tmp_path / "inner").mkdir()
    (tmp_path / "a.pnts").write_bytes(write_tile(POSITION=cloud(9)))
    (path := tmp_path / "inner/tileset.json").write_bytes(document(node("../a.pnts", refine="ADD")))
    (tmp_path / "s3.json").write_bytes(document(node("s3://bucket/a.pnts", refine="ADD")))
    for allow in (False, True):
        outside = pnts.Stream(path, allow_outside_files=allow)
        for stream in (outside, pnts.Stream(f"{URL}/s3.json", allow_any_scheme=allow)):
            step = Host(stream, tmp_path).settle(above())
            assert (step.points, step.failed_count) == ((9, 0) if allow else (0, 1))


def test_problems_say_what_kind_they_are(tmp_path: Path) -> None:
    (tmp_path / "tileset.json").write_bytes(document(node("gone.pnts", refine="Additive")))
    host = Host(pnts.Stream(f"{URL}/tileset.json?key=SECRET", authorization="SECRET"), tmp_path)
    assert host.settle(above()).failed_count == 1
    warning, failure = host.problems()
    assert (warning.status, warning.warning, warning.http_status) == (
        None,
        "invalid_property",
        None,
    )
    assert (failure.status, failure.warning, failure.http_status) == ("io", None, 404)
    assert "gone.pnts" in failure.message and "SECRET" not in repr(host.steps)
    assert host.steps[0].requests[0].authorization == "SECRET"


def test_every_part_of_a_reply_reaches_the_stream() -> None:
    stream = pnts.Stream(f"{URL}/a")
    stream.respond(stream.update(seconds=0).requests[0].id, 302, url="/b")
    (request,) = stream.update(seconds=0).requests
    assert request.url == f"{URL}/b"
    stream.respond(request.id, 429, retry_after=5)
    assert not stream.update(seconds=0).requests and not stream.update(seconds=4).requests
    (request,) = stream.update(seconds=6).requests
    assert stream.update(seconds=100).cancels == (request.id,)

    host = Host(pnts.Stream(f"{URL}/a"))
    host.answer = lambda request: host.stream.respond(request.id, 0, reason="no cable")
    assert host.settle().phase == "outage" and "no cable" in host.problems()[0].message
    host = Host(pnts.Stream(f"{URL}/a"))
    host.answer = lambda request: host.stream.respond(request.id, 0, retry=False)
    assert host.settle().phase == "failed"


def test_bad_arguments_are_refused() -> None:
    stream = pnts.Stream(SAMPLE)
    # Cameras are ignored until the stream has found its points.
    while (step := stream.update(above())).phase == "loading":
        for job in step.jobs:
            stream.work(job)
    for words, use in {
        "NUL": lambda: pnts.Stream("a\0b"),
        "named fields": lambda: pnts.Stream(SAMPLE, "f4"),
        "axes": lambda: pnts.Stream(SAMPLE, axes="up"),
        "max_memory": lambda: pnts.Stream(SAMPLE, max_memory=-1),
        "no header can hold": lambda: pnts.Stream(URL, authorization="a\r\nb: c"),
        "HTTP status": lambda: stream.respond(1, 70000),
        "job id": lambda: stream.work(-1),
        "anchor": lambda: stream.set_anchor([0, np.nan, 0]),
        "vertical_fov": lambda: stream.update(above(vertical_fov=0)),
    }.items():
        with fails("invalid_argument", words):
            use()


def test_threads_may_share_a_stream(tmp_path: Path) -> None:
    stream = pnts.Stream(write_tree(tmp_path), max_upload=1)

    def run(_: int) -> list[pnts.Mesh]:
        meshes: list[pnts.Mesh] = []
        while True:
            step = stream.update(above())
            meshes += step.added
            for job in step.jobs:
                stream.work(job)
            if step.phase != "loading":
                return meshes

    with ThreadPoolExecutor(4) as pool:
        meshes = [mesh for found in pool.map(run, range(4)) for mesh in found]
    assert len(meshes) == len({mesh.id for mesh in meshes}) >= 16
    for mesh in meshes:
        assert_array_equal(
            mesh.vertices["color"], pnts.Tile(tmp_path / Path(mesh.name).name).colors()
        )


def test_a_loader_cuts_off_what_is_cancelled(serve: Callable[..., Server]) -> None:
    asked = threading.Event()

    def stall(_: Visit) -> Answer:
        asked.set()
        return Answer(delay=600)

    stream = pnts.Stream(f"{serve(stall).url}/tileset.json")
    with pnts.Loader(stream) as loader:
        loader.start(stream.update(seconds=0))
        assert asked.wait(60)
        step = stream.update(seconds=100)
        assert step.cancels and not step.requests
        loader.start(step)
        assert loader._outcomes.get(timeout=30) is None
    with pytest.raises(ValueError, match="the loader is closed"):
        loader.start(step)


def test_a_loader_raises_what_its_threads_do() -> None:
    with pnts.Stream(SAMPLE) as stream:
        step = stream.update()
    with pnts.Loader(stream) as loader, pytest.raises(ValueError, match="the stream is closed"):
        loader.start(step)
        loader.wait(60)


def test_a_selector_takes_full_detail_and_a_tileset_frees_what_is_unused(tmp_path: Path) -> None:
    path = write_tree(tmp_path)
    for free_unused in (False, True):
        tileset = pnts.Tileset(path, free_unused=free_unused)
        with pnts.Selector(tileset) as selector:
            while (selection := selector.select(above(1e6, full_detail=True))).loads:
                for load in selection.loads:
                    tileset.load(load.content)
        assert selection.points == 800
        names = {draw.content: tileset.uri(draw.content) for draw in selection.draws}
        (inner,) = (content for content, name in names.items() if name.endswith("r30.pnts"))
        tileset.evict()
        if free_unused:
            with pytest.raises(pnts.Error):
                tileset.content(inner)
        else:
            assert tileset.content(inner).state == "unloaded"
