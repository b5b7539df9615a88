"""A part of a world, or a whole map."""

import ctypes
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._native import Handle, check, library, size_of

NORMALS, WATER, SPLAT, CLIMATE, THINGS, MESH, MESH_COLORS, NO_SKIRTS = (1 << bit for bit in range(8))

_THING = np.dtype(
    {
        "names": ["x", "z", "y", "yaw", "tilt", "scale", "kind"],
        "formats": ["f8", "f8", "f4", "f4", "f4", "f4", "i4"],
        "itemsize": 40,
    }
)


class _Info(ctypes.Structure):
    _fields_ = (
        ("origin", ctypes.c_double * 2),
        ("spacing", ctypes.c_double * 2),
        ("mesh_translation", ctypes.c_double * 3),
        ("width", ctypes.c_int32),
        ("height", ctypes.c_int32),
    )


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles with y up. Each array but `indices` has a row for each vertex."""

    translation: tuple[float, float, float]
    """Where its origin lies in the world."""
    positions: NDArray[np.float32]
    normals: NDArray[np.float32]
    tangents: NDArray[np.float32]
    uvs: NDArray[np.float32]
    colors: NDArray[np.float32]
    """Linear RGB. It has no rows unless it was asked for."""
    indices: NDArray[np.uint32]
    """Three vertices in each row, counter-clockwise from above."""


@dataclass(frozen=True, eq=False)
class Chunk:
    """Arrays of cells are indexed `[row, column]`. What was not asked for is None."""

    origin: tuple[float, float]
    """The first cell's x and z."""
    spacing: tuple[float, float]
    """Between columns, and between rows."""
    heights: NDArray[np.float32]
    normals: NDArray[np.float32] | None
    water: NDArray[np.uint8] | None
    """How much of a cell rivers and lakes cover, up to 255."""
    surface: NDArray[np.float32] | None
    """The height of the water, or else of the ground."""
    splat: NDArray[np.uint8] | None
    """For each cell, one for each of `World.texture_names`. They sum to 255."""
    temperature: NDArray[np.float32] | None
    """The year's mean, in °C."""
    rainfall: NDArray[np.float32] | None
    """In mm a year."""
    biomes: NDArray[np.uint8] | None
    """Indices into `World.biome_names`."""
    things: NDArray[np.void] | None
    """Records of `x`, `y`, `z`, `yaw` and `tilt` in degrees, `scale`, and `kind`, an index into `World.thing_names`."""
    mesh: Mesh | None


def chunk_of(handle: Handle, parts: int) -> Chunk:
    info = _Info()
    check(library.heightmap_chunk_describe(handle, ctypes.byref(info)))

    def read(index: int, dtype: DTypeLike, *shape: int) -> NDArray[Any]:
        values = np.empty(size_of(library.heightmap_chunk_read, handle, index) // np.dtype(dtype).itemsize, dtype)
        check(library.heightmap_chunk_read(handle, index, values.ctypes.data, values.nbytes, None))
        return values.reshape(shape)

    def cells(part: int, index: int, dtype: DTypeLike, *each: int) -> NDArray[Any] | None:
        return read(index, dtype, info.height, info.width, *each) if parts & part else None

    def mesh() -> Mesh:
        positions, normals, tangents, uvs, colors = (
            read(index, np.float32, -1, width) for index, width in enumerate([3, 3, 4, 2, 3], 9)
        )
        return Mesh(tuple(info.mesh_translation), positions, normals, tangents, uvs, colors, read(14, np.uint32, -1, 3))

    return Chunk(
        origin=tuple(info.origin),
        spacing=tuple(info.spacing),
        heights=read(0, np.float32, info.height, info.width),
        normals=cells(NORMALS, 1, np.float32, 3),
        water=cells(WATER, 2, np.uint8),
        surface=cells(WATER, 3, np.float32),
        splat=cells(SPLAT, 4, np.uint8, -1),
        temperature=cells(CLIMATE, 5, np.float32),
        rainfall=cells(CLIMATE, 6, np.float32),
        biomes=cells(CLIMATE, 7, np.uint8),
        things=read(8, _THING, -1) if parts & THINGS else None,
        mesh=mesh() if parts & MESH else None,
    )
