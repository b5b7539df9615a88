"""A world that is held open."""

import ctypes
from collections.abc import Callable, Mapping
from ctypes import byref, c_float, c_int32
from typing import overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._chunk import Chunk, chunk_of
from ._job import Job, JobSource
from ._native import Handle, check, int32, library, made_at_length, read_text


class _Info(ctypes.Structure):
    _fields_ = (
        ("origin", ctypes.c_double * 2),
        ("spacing", ctypes.c_double * 2),
        ("lowest", c_float),
        ("highest", c_float),
        ("sea_level", c_float),
        ("width", c_int32),
        ("height", c_int32),
        ("name_counts", c_int32 * 3),
    )


class World:
    """A job with all its global work done, which gives any part of its map.

    `job` and `imports` are as for `Job`. `cache_limit` is in bytes, and by default 256 MiB. With
    `on_calling_thread`, a chunk is made on the thread that asks for it, and otherwise on all cores.
    """

    width: int
    """In cells."""
    height: int
    origin: tuple[float, float]
    """The first cell's x and z."""
    spacing: tuple[float, float]
    """Between columns, and between rows, at level 0."""
    height_range: tuple[float, float]
    """As seen on a coarse view, so a summit may be higher."""
    sea_level: float
    """Minus infinity if there is no sea."""
    texture_names: list[str]
    thing_names: list[str]
    biome_names: list[str]

    def __init__(
        self,
        job: Job | JobSource,
        *,
        imports: Mapping[str, bytes] | None = None,
        cache_limit: int | None = None,
        on_calling_thread: bool = False,
    ) -> None:
        if isinstance(job, Job) and imports is not None:
            raise ValueError("imports: give them to the Job")
        if cache_limit is not None and not 0 <= cache_limit < 2**63:
            raise ValueError(f"cache_limit: found {cache_limit}; allowed: 0 or more")
        own = (job if isinstance(job, Job) else Job(job, imports=imports))._handle
        cache = -1 if cache_limit is None else cache_limit
        self._handle = made_at_length("world", library.heightmap_world_open, own, cache, int(on_calling_thread))
        info = _Info()
        check(library.heightmap_world_describe(self._handle, byref(info)))
        self.width, self.height, self.sea_level = info.width, info.height, info.sea_level
        self.origin, self.spacing = tuple(info.origin), tuple(info.spacing)
        self.height_range = (info.lowest, info.highest)
        self.texture_names, self.thing_names, self.biome_names = (
            [read_text(library.heightmap_world_name, self._handle, names, index) for index in range(count)]
            for names, count in enumerate(info.name_counts)
        )

    def chunk(
        self,
        column: int,
        row: int,
        size: int = 129,
        level: int = 0,
        *,
        normals: bool = False,
        water: bool = False,
        splat: bool = False,
        climate: bool = False,
        things: bool = False,
        mesh: bool = False,
        mesh_colors: bool = False,
        skirts: bool = True,
        max_error: float = 0,
    ) -> Chunk:
        """A chunk of `size` cells a side, which are `2**level` of the map's apart.

        Chunks count from the map's first cell, and share their borders. `skirts` and `max_error` are the mesh's.
        """
        wanted = [normals, water, splat, climate, things, mesh, mesh_colors, not skirts]
        parts = sum(1 << bit for bit, is_wanted in enumerate(wanted) if is_wanted)
        address = int32("column", column), int32("row", row), int32("size", size), int32("level", level)
        handle = Handle("chunk", library.heightmap_world_chunk, self._handle, *address, parts, max_error, None)
        return chunk_of(handle, parts)

    def chunk_counts(self, size: int = 129, level: int = 0) -> tuple[int, int]:
        """The columns and rows of such chunks."""
        return self._pair(library.heightmap_world_chunk_counts, int32("size", size), int32("level", level))

    def chunk_at(self, x: float, z: float, size: int = 129, level: int = 0) -> tuple[int, int]:
        """The column and row of the chunk that holds a place."""
        return self._pair(library.heightmap_world_chunk_at, x, z, int32("size", size), int32("level", level))

    @overload
    def height_at(self, x: float, z: float) -> float: ...
    @overload
    def height_at(self, x: ArrayLike, z: ArrayLike) -> NDArray[np.float32]: ...
    def height_at(self, x: ArrayLike, z: ArrayLike) -> float | NDArray[np.float32]:
        """The height on the triangles of level 0: at one place, or at those of two arrays, which are broadcast."""
        if isinstance(x, int | float) and isinstance(z, int | float):
            height = c_float()
            check(library.heightmap_world_height_at(self._handle, x, z, byref(height)))
            return height.value
        places = np.ascontiguousarray(
            np.stack(np.broadcast_arrays(np.asarray(x, float), np.asarray(z, float)), axis=-1)
        )
        heights = np.empty(places.shape[:-1], np.float32)
        buffers = places.ctypes.data, heights.size, None, heights.ctypes.data, heights.nbytes
        check(library.heightmap_world_heights_at(self._handle, *buffers))
        return heights if heights.ndim else float(heights)

    def water_at(self, x: float, z: float) -> float | None:
        """The height of the sea, a lake or a river, if there is one."""
        surface = c_float()
        check(library.heightmap_world_water_at(self._handle, x, z, byref(surface)))
        return None if np.isnan(surface.value) else surface.value

    def _pair(self, find: Callable[..., int], *arguments: float) -> tuple[int, int]:
        column, row = c_int32(), c_int32()
        check(find(self._handle, *arguments, byref(column), byref(row)))
        return column.value, row.value
