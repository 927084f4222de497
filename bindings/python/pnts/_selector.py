"""Level of detail: which of a tileset's contents a camera needs."""

import threading
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _constants as k
from . import _convert as convert
from . import _structs as c
from ._convert import Doubles, unsigned
from ._error import call
from ._handle import Handle, Resource
from ._library import lib
from ._tileset import Tileset


@dataclass(kw_only=True, slots=True, eq=False)
class Camera:
    """A point of view, and how much detail it asks for. Its frame may be left-handed."""

    position: ArrayLike
    direction: ArrayLike
    up: ArrayLike
    viewport: tuple[int, int]
    """The width and the height, in pixels."""
    vertical_fov: float = 0
    """The whole angle from the bottom of the viewport to its top, in radians. 0 if orthographic."""
    orthographic_height: float = 0
    """The length that fills the viewport from bottom to top. 0 if in perspective."""
    near_distance: float = 0
    far_distance: float = 0
    """0 means no limit."""
    max_screen_error: float = 16
    """A tile is refined while its geometric error covers more pixels than this."""
    max_points: int = 0
    """The tiles to draw never have more points than this. 0 means no limit."""
    preload_siblings: bool = False
    """Also load the culled children of a REPLACE tile that is refined, after all else."""
    full_detail: bool = False
    """Ask for the finest tiles in view, whatever their errors and request volumes."""


@dataclass(frozen=True, eq=False)
class Draw:
    """A content to draw."""

    content: int
    tile: int
    transform: Doubles
    """Takes the content's points to the camera's frame, as `Tile.positions` takes it."""
    spacing: float
    """The likely distance between neighbouring points, counting the tiles drawn with this one."""
    geometric_error: float
    distance: float
    """From the eye to the tile's bounding volume."""


@dataclass(frozen=True)
class Load:
    """A content to load."""

    content: int
    priority: float
    """The screen-space error that it cures, by which to merge the loads of several cameras."""


@dataclass(frozen=True, eq=False)
class Selection:
    """What one camera needs of a tileset now."""

    draws: tuple[Draw, ...]
    """All are ready. Coarse tiles come first."""
    loads: tuple[Load, ...]
    """All are unloaded. The most urgent comes first."""
    loading_count: int
    """How many needed contents are loading. With no `loads` either, the picture is final."""
    points: int
    """The points of all `draws`."""
    limited: bool
    """The camera's `max_points` held back some detail."""


class Selector(Resource):
    """Chooses tiles for one camera, frame after frame. Give each camera its own.

    What its latest selection needs is safe from `Tileset.evict` until it is closed.
    """

    def __init__(self, tileset: Tileset) -> None:
        # The library's selector is for one thread at a time, and reuses its arrays.
        self._lock = threading.Lock()
        self._open = Handle(lib.pnts_selector_open, lib.pnts_selector_close, tileset._handle)

    def select(self, camera: Camera, transform: ArrayLike | None = None) -> Selection:
        """Chooses the tiles for a frame. `transform` places the tileset in the camera's frame."""
        eye, placed, raw = raw_camera(camera), convert.matrix(transform), c.pnts_selection()
        with self._lock:
            call(lib.pnts_select, self._handle, eye, placed, raw)
            return Selection(
                draws=tuple(map(_draw, raw.draws[: raw.draw_count])),
                loads=tuple(Load(x.content, x.priority) for x in raw.loads[: raw.load_count]),
                loading_count=raw.loading_count,
                points=raw.points,
                limited=bool(raw.flags & k.SELECTION_LIMITED),
            )

    def close(self) -> None:
        """Waits for a running selection. What only this selector needed can then be evicted."""
        with self._lock:
            if self._open is not None:
                self._open.free()
            super().close()


def raw_camera(camera: Camera) -> c.pnts_camera:
    width, height = camera.viewport
    flags = {
        k.CAMERA_PRELOAD_SIBLINGS: camera.preload_siblings,
        k.CAMERA_FULL_DETAIL: camera.full_detail,
    }
    return c.pnts_camera(
        position=convert.vector(camera.position, "position"),
        direction=convert.vector(camera.direction, "direction"),
        up=convert.vector(camera.up, "up"),
        vertical_fov=camera.vertical_fov,
        orthographic_height=camera.orthographic_height,
        near_distance=camera.near_distance,
        far_distance=camera.far_distance,
        max_screen_error=camera.max_screen_error,
        max_points=unsigned(camera.max_points, "max_points", bits=64),
        viewport_width=unsigned(width, "the viewport's width"),
        viewport_height=unsigned(height, "the viewport's height"),
        flags=convert.flags(flags),
    )


def _draw(raw: c.pnts_draw) -> Draw:
    transform = convert.from_matrix(raw.transform)
    return Draw(raw.content, raw.tile, transform, raw.spacing, raw.geometric_error, raw.distance)
