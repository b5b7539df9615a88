"""Terrain for games, with the same bytes on every machine.

>>> world = World({"width": 513, "height": 513, "seed": 1, "preset": "islet"})
>>> world.chunk(1, 2).heights.shape
(129, 129)

Every call lets other threads run, and any number of them may use one job or world at once. A bad job, or a chunk or a place that
is off the map, raises a ValueError. What is odd about a job is told as a JobWarning.
"""

from ._chunk import Chunk, Mesh
from ._job import Job
from ._native import JobWarning, library
from ._world import World

__all__ = ["Chunk", "Job", "JobWarning", "Mesh", "World"]
__version__: str = library.heightmap_version().decode()
