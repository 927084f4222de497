"""Every point of a tileset, or those in a box, in one call."""

import os
import time
import warnings
from collections.abc import Iterable

from numpy.typing import ArrayLike

from ._box import Everywhere, GeodeticBox, WorldBox
from ._error import Error, invalid
from ._loader import Loader
from ._points import STYLED_VERTEX, VERTEX, Part, Points, join
from ._selector import Camera
from ._step import Mesh, Problem, Step
from ._stream import Stream
from ._style import Style, StyleSource

# The warnings which mean that tiles are missing, and the status to raise for each.
_LOSSES = {"tile_dropped": "malformed", "memory_limit": "limit"}
# No server minds how many files are read at once, and more of them means fewer updates.
_LOCAL_REQUESTS = 64


def read_points(
    location: str | os.PathLike[str],
    *,
    box: ArrayLike | None = None,
    geodetic_box: ArrayLike | None = None,
    properties: Iterable[str] = (),
    style: Style | StyleSource | None = None,
    authorization: str | None = None,
    allow_incomplete: bool = False,
    max_outage: float = 30,
    max_memory: int = 4 << 30,
    max_requests: int = 0,
    earth_centered: bool | None = None,
    allow_outside_files: bool = False,
    gltf_z_up: bool = False,
    gltf_srgb: bool = False,
) -> Points:
    """Reads points in full detail, without the coarse ones that finer tiles replace.

    The same data and style give the same order, wherever the files are and however they arrive.

    Args:
        location: A URL or a path of a tileset or a single tile, or an endpoint on Cesium ion.
        box: The least and the greatest corner of the points to keep, in the tileset's world. Its
            faces count as inside, and may be infinite. Only tiles that touch it are fetched.
        geodetic_box: Instead, for Earth-centred data, `[[west, south, bottom], [east, north, top]]`
            in degrees and in metres above the ellipsoid. Heights end at 100 km either way.
        properties: The names of the properties to read.
        style: A `Style`, or what one is made from. Only the points that it shows are kept, with its
            colours and sizes. A failed expression, a missing name or a mistyped key gives a
            `UserWarning`. So does one of `properties` that no tile with shown points has.
        allow_incomplete: Where points are missing, gives the rest with a `UserWarning` instead of
            raising. Coarse points may then stand in for them.
        max_outage: The seconds to wait for a server each time the stream reports an outage.
        max_memory: The most bytes to hold, of which the tileset's tree may take at most half.
            The result is not counted.
        earth_centered: Overrules the library's guess, for `geodetic_box`.

    The other arguments are those of `Stream`.

    Raises:
        Error: The location cannot be read, points are missing, the style passes a limit on some
            tile, or there is no style and no tile has a property.
    """
    names = [properties] if isinstance(properties, str) else list(properties)
    if box is not None and geodetic_box is not None:
        raise invalid("give either box or geodetic_box, not both")
    if not max_outage >= 0:
        raise invalid(f"max_outage is {max_outage}, but must be 0 or more")
    region = Everywhere() if box is None else WorldBox(box)
    if geodetic_box is None:
        earth_centered = False  # so that the scene is the tileset's world
    else:
        region = GeodeticBox(geodetic_box)
    if max_requests == 0 and "://" not in os.fsdecode(location):
        max_requests = _LOCAL_REQUESTS

    with Stream(
        location,
        VERTEX if style is None else STYLED_VERTEX,
        defaults={"color": 255},
        earth_centered=earth_centered,
        authorization=authorization,
        max_memory=max_memory,
        max_requests=max_requests,
        allow_outside_files=allow_outside_files,
        gltf_z_up=gltf_z_up,
        gltf_srgb=gltf_srgb,
    ) as stream:
        stream.set_style(style)
        step, meshes, problems = _load(stream, region, allow_incomplete, max_outage)
        _report_style(problems)
        if loss := _loss(step, problems):
            if not allow_incomplete:
                raise Error(f"{loss}. Pass allow_incomplete=True to get the rest.", loss.status)
            warnings.warn(str(loss), stacklevel=2)
        parts = [Part(stream.tile(mesh.id), mesh, region, names) for mesh in meshes]
    _report_properties(parts, names, is_styled=style is not None)
    positions, colors, sizes, columns = join(parts, names)
    return Points(
        positions,
        colors,
        columns,
        complete=loss is None,
        problems=tuple(problems),
        attributions=step.attributions,
        point_sizes=None if style is None else sizes,
    )


def _load(
    stream: Stream, region: Everywhere, allow_incomplete: bool, max_outage: float
) -> tuple[Step, list[Mesh], list[Problem]]:
    """Runs the stream until there is nothing to wait for. Gives the meshes that it then draws."""
    stream.set_anchor(region.anchor())
    cameras: list[Camera] = []
    meshes: dict[int, Mesh] = {}
    problems: list[Problem] = []
    deadline = None
    with Loader(stream) as loader:
        while True:
            now = time.monotonic()
            step = stream.update(*cameras, seconds=now)
            update_time = time.monotonic() - now
            meshes.update((mesh.id, mesh) for mesh in step.added)
            for removed in step.removed:
                del meshes[removed]
            problems += step.problems

            if step.phase != "outage":
                deadline = None
            elif deadline is None:
                deadline = now + max_outage
            gives_up = deadline is not None and now >= deadline
            if step.phase == "failed" or (gives_up and not cameras):
                raise _last_failure(problems)
            is_doomed = step.failed_count and not allow_incomplete
            if cameras and (step.phase == "final" or gives_up or is_doomed):
                return step, [meshes[draw.mesh] for draw in step.draws], problems

            loader.start(step)
            if step.placement and not cameras:
                if isinstance(region, GeodeticBox) and not step.placement.earth_centered:
                    raise invalid(
                        "geodetic_box is for Earth-centred data, and this does not look it: "
                        "use box, or pass earth_centered=True"
                    )
                cameras = [region.camera(step.placement.transform)]
                continue
            if not step.added:
                loader.wait()
            # Each update walks the whole tree, so one for every file would take quadratic time.
            loader._catch_up(update_time)


def _report_style(problems: list[Problem]) -> None:
    """A filter that fails shows every point, which must not pass for its result."""
    for problem in problems:
        if problem.warning == "style_not_applied":
            raise Error(problem.message, "limit")
        if problem.warning in ("style_name_missing", "style_failed", "style_key_ignored"):
            warnings.warn(problem.message, stacklevel=3)


def _report_properties(parts: list[Part], names: list[str], is_styled: bool) -> None:
    known = {name for part in parts for name in part.names}
    for name in names:
        if name in known or not parts:
            continue
        listed = ", ".join(sorted(map(repr, known))) or "none"
        lack = f"has the property {name!r}: they have {listed}"
        if not is_styled:
            raise Error(f"no tile that was read {lack}", "not_found")
        # A tile whose points are all hidden gives no part, and may well have it.
        warnings.warn(f"no tile with shown points {lack}", stacklevel=3)


def _loss(step: Step, problems: list[Problem]) -> Error | None:
    """Why the step's picture lacks points, if it does."""
    if step.failed_count or step.phase == "outage":
        cause = _last_failure(problems)
        others = step.failed_count - 1 + (step.pending_count if step.phase == "outage" else 0)
        more = f" (one of {others + 1} files)" if others > 0 else ""
        return Error(f"points are missing: {cause}{more}", cause.status)
    if step.limited_by_memory:
        advice = "raise max_memory, or read a smaller box"
        return Error(f"points are missing: the tiles do not fit in memory; {advice}", "limit")
    for problem in problems:
        # What fails as "io" is counted above, or is an outage that has ended. A composite that has
        # lost only some of its tiles is not counted.
        status = problem.status or _LOSSES.get(problem.warning or "")
        if status and status != "io":
            return Error(f"points are missing: {problem.message}", status)
    return None


def _last_failure(problems: list[Problem]) -> Error:
    failures = (Error(it.message, it.status) for it in reversed(problems) if it.status)
    return next(failures, Error("a file cannot be read", "io"))
