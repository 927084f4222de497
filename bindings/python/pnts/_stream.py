"""A stream: from a URL or a path, and cameras, to meshes."""

import os
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _constants as k
from . import _convert as convert
from . import _structs as c
from ._convert import Bytes, Doubles, unsigned
from ._error import call
from ._frame import AxesName
from ._geometry import vertex_fields
from ._handle import Handle, Resource
from ._library import lib
from ._selector import Camera, raw_camera
from ._step import Step, step_of
from ._style import Style, StyleSource, style_options
from ._tile import Tile

_VERTEX = np.dtype([("position", "f4", (3,)), ("color", "u1", (4,))])


@dataclass(frozen=True, eq=False)
class StreamHit:
    """The point of a stream that a ray met."""

    mesh: int
    index: int
    """Among the mesh's vertices, and in its `Stream.tile`."""
    distance: float
    """How far along the ray it is."""
    position: Doubles
    """Where it is in the scene."""
    world_position: Doubles
    """Where it is in the tileset's world."""


class Stream(Resource):
    """A tileset or a single tile on its way to the screen. Any thread may make any call on it.

    It fetches nothing and starts no threads. A `Loader` does both, or you can.
    """

    def __init__(
        self,
        location: str | os.PathLike[str],
        dtype: DTypeLike | None = None,
        *,
        defaults: Mapping[str, ArrayLike] | None = None,
        linear: bool = False,
        bgra: bool = False,
        axes: AxesName = "east_north_up",
        earth_centered: bool | None = None,
        authorization: str | None = None,
        max_memory: int = 0,
        max_tree_memory: int = 0,
        max_upload: int = 0,
        max_requests: int = 0,
        trust_geometric_errors: bool = False,
        allow_outside_files: bool = False,
        allow_any_scheme: bool = False,
        gltf_z_up: bool = False,
        gltf_srgb: bool = False,
    ) -> None:
        """Reads nothing: the first update asks for the file, and a later one reports any failure.

        Args:
            location: An http, https, data or file URL, or a path. It names a tileset, a single
                tile, or an asset's endpoint on Cesium ion.
            dtype: A vertex, with `defaults`, `linear` and `bgra` as for `Tile.vertices`. Without
                it, a vertex is a float32 "position" and a uint8 "color" that defaults to white.
                "point_size" and "source_index" are always the attributes, and never properties.
            axes: The scene's axes and unit.
            earth_centered: Overrules the library's guess.
            authorization: An Authorization header for the URL's own server, such as "Bearer abc".
            max_memory: The most bytes to hold, with all meshes not yet removed. 0 means 1 GiB.
            max_tree_memory: How much of that the tileset's tree may take. 0 means at most half.
            max_upload: An update adds no more meshes after so many bytes. 0 means 8 MiB.
            max_requests: The most requests under way at once. 0 means 16.
            trust_geometric_errors: Refines by the tileset's errors alone, as a `Selector` does.
            allow_outside_files: Lets a local tileset name regular files outside its folder.
            allow_any_scheme: Lists requests with any scheme, and not only http and https.
            gltf_z_up: Takes glTF to be z-up, whatever the tileset says.
            gltf_srgb: Takes glTF's colours to be sRGB, and not linear.
        """
        if dtype is None:
            dtype, defaults = _VERTEX, {"color": 255, **(defaults or {})}
        self._layout = convert.structure(dtype)
        fields = vertex_fields(self._layout, defaults or {}, linear, bgra)
        flags = {
            k.STREAM_LOCAL: earth_centered is not None and not earth_centered,
            k.STREAM_EARTH_CENTERED: bool(earth_centered),
            k.STREAM_TRUST_GEOMETRIC_ERRORS: trust_geometric_errors,
            k.STREAM_ALLOW_OUTSIDE_FILES: allow_outside_files,
            k.STREAM_ALLOW_ANY_SCHEME: allow_any_scheme,
            k.STREAM_GLTF_Z_UP: gltf_z_up,
            k.STREAM_GLTF_SRGB: gltf_srgb,
        }
        options = c.pnts_stream_options(
            max_memory=unsigned(max_memory, "max_memory", bits=64),
            max_tree_memory=unsigned(max_tree_memory, "max_tree_memory", bits=64),
            max_upload=unsigned(max_upload, "max_upload", bits=64),
            fields=fields,
            authorization=_optional(authorization, "authorization"),
            field_count=len(fields),
            stride=unsigned(self._layout.itemsize, "the size of a vertex"),
            axes=convert.code_of(k.Axes, axes, "axes"),
            max_requests=unsigned(max_requests, "max_requests"),
            flags=convert.flags(flags),
        )
        self._max_memory = max_memory or 2**30
        # A step's arrays last only until the next update, so that must wait for the copy.
        self._updating = threading.Lock()
        where = convert.text(os.fsdecode(location), "the location")
        self._open = Handle(lib.pnts_stream_open, lib.pnts_stream_close, where, options)

    def update(self, *cameras: Camera, seconds: float | None = None) -> Step:
        """Takes in what has loaded, chooses tiles, and lists what to do. Call it in every frame.

        The cameras are in the scene, and get one picture. With none, nothing is drawn. `seconds`
        paces retries and changes of spacing, and is `time.monotonic()` by default.
        """
        eyes, raw = (c.pnts_camera * len(cameras))(*map(raw_camera, cameras)), c.pnts_step()
        with self._updating:
            handle, now = self._handle, time.monotonic() if seconds is None else float(seconds)
            call(lib.pnts_stream_update, handle, eyes, len(eyes), now, raw)
            return step_of(handle, raw, self._layout)

    def respond(
        self,
        request: int,
        status: int,
        data: Bytes = b"",
        *,
        url: str | None = None,
        reason: str | None = None,
        retry_after: float = 0,
        retry: bool = True,
    ) -> None:
        """Answers a request, and decodes the reply on this thread. Its faults are later problems.

        Args:
            request: The request's id. A reply that comes twice, late or after a cancel is ignored.
            status: The HTTP status, or 0 if no whole reply came.
            data: The body, gzipped or not.
            url: The Location of a redirect that is left to the stream, or else the URL that
                answered if you followed redirects.
            reason: Why the status is 0, for the problem's message.
            retry_after: The seconds of a Retry-After header.
            retry: False if another try would fail in the same way, as for a bad certificate.
        """
        body = convert.octets(data)
        reply = c.pnts_reply(
            data=body.ctypes.data,
            size=body.size,
            url=_optional(url, "url"),
            reason=_optional(reason, "reason"),
            retry_after=retry_after,
            status=unsigned(status, "status"),
            flags=0 if retry else k.REPLY_NO_RETRY,
        )
        request = unsigned(request, "the request id", bits=64)
        call(lib.pnts_stream_respond, self._handle, request, reply)

    def work(self, job: int) -> None:
        """Does a job on this thread: reads a local file or a data URI, or makes vertices."""
        call(lib.pnts_stream_work, self._handle, unsigned(job, "the job id", bits=64))

    def set_anchor(self, position: ArrayLike) -> None:
        """Makes a point of the tileset's world the scene's origin, from the next update on.

        Nothing is loaded again. Until then the anchor is the middle of the first points that load.
        """
        call(lib.pnts_stream_set_anchor, self._handle, convert.vector(position, "the anchor"))

    def set_style(
        self, style: Style | StyleSource | None, *, time: float = 0, multiply: bool = False
    ) -> None:
        """Styles the points, or with None stops doing so. The style may then be closed.

        Nothing is fetched again. Jobs remake the meshes, and each is drawn until a step replaces
        it. The style's warnings are problems of later steps. To animate a `Style`, call this in
        each frame with the time: a call that changes nothing costs nothing.

        Args:
            style: A `Style`, or what one is made from, which each call parses anew.
            time: The value of `${tiles3d_tileset_time}`, in milliseconds.
            multiply: Multiplies each point's own colour and alpha, instead of replacing them.
        """
        if style is not None and not isinstance(style, Style):
            style = Style(style)
        handle = None if style is None else style._handle
        options = style_options(time, multiply=multiply)
        call(lib.pnts_stream_set_style, self._handle, handle, options)

    def pick(
        self,
        origin: ArrayLike,
        direction: ArrayLike,
        *,
        radius: float = 0,
        angle: float = 0,
        max_distance: float = 0,
    ) -> StreamHit | None:
        """Like `Tile.pick`, across all that the latest step draws. The ray is in the scene."""
        start, along = convert.vector(origin, "origin"), convert.vector(direction, "direction")
        ray, hit = c.pnts_ray(start, along, radius, angle, max_distance), c.pnts_stream_hit()
        if call(lib.pnts_stream_pick, self._handle, ray, hit, allow=k.Status.NOT_FOUND):
            places = np.array(hit.position), np.array(hit.world_position)
            return StreamHit(hit.mesh, hit.index, hit.distance, *places)
        return None

    def tile(self, mesh: int) -> Tile:
        """The tile that a mesh was made from, for its properties. It outlives mesh and stream.

        Under a style it has the mesh's points alone, in their own colours and not the style's.
        """
        mesh = unsigned(mesh, "the mesh id", bits=64)
        return Tile._of(Handle(lib.pnts_stream_open_tile, lib.pnts_close, self._handle, mesh))


def _optional(text: str | None, what: str) -> bytes | None:
    return None if text is None else convert.text(text, what)
