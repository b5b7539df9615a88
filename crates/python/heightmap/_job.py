"""Reading a job, and running it whole."""

import ctypes
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._chunk import Chunk, chunk_of
from ._native import Handle, check, encoded, library, made_at_length, read_bytes, read_text, warn

JobSource = Mapping[str, Any] | str | os.PathLike[str]


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise ValueError(f"a job cannot hold {value!r}")


def _json(value: object) -> bytes:
    return encoded(json.dumps(value, default=_plain))


def _is_path(text: str) -> bool:
    return os.path.isfile(text) or (text.lower().endswith(".json") and "{" not in text)


class Job:
    """A job that has been read and checked.

    `job` is a dict, the text of a job file, or a path. `imports` has the bytes of the files that it names; without it they are
    read from beside the job file, or from the current folder.
    """

    def __init__(self, job: JobSource, *, imports: Mapping[str, bytes] | None = None) -> None:
        files = None if imports is None else Handle("files", library.heightmap_files_new)
        for name, content in (imports or {}).items():
            own = bytes(memoryview(content))
            check(library.heightmap_files_add(files, encoded(name), own, len(own)))
        if isinstance(job, os.PathLike) or (isinstance(job, str) and _is_path(job)):
            self._handle = Handle("job", library.heightmap_job_read, encoded(os.fspath(job)), files)
        else:
            text = encoded(job) if isinstance(job, str) else _json(job)
            self._handle = Handle("job", library.heightmap_job_parse, text, files)
        warn(read_text(library.heightmap_job_warnings, self._handle), callers=1)

    def to_dict(self) -> dict[str, Any]:
        """The job with every default filled in, which gives the same map."""
        return dict(json.loads(read_text(library.heightmap_job_json, self._handle)))

    def generate(self) -> Chunk:
        """The heights of the whole map, or of the job's window."""
        return chunk_of(made_at_length("chunk", library.heightmap_job_generate, self._handle), 0)

    def export(self, *exports: str | Mapping[str, Any]) -> dict[str, bytes]:
        """The map's files by their suffixes, such as ".heightmap" and ".preview.png".

        Each export is written as in a job: `"preview"`, or `{"kind": "glb", "max_error": 1}`. With none, they are the job's own.
        """
        files = made_at_length("files", library.heightmap_job_export, self._handle, _json(exports) if exports else None)
        count = ctypes.c_int32()
        check(library.heightmap_files_count(files, ctypes.byref(count)))
        names = [read_text(library.heightmap_files_name, files, index) for index in range(count.value)]
        return {name: read_bytes(library.heightmap_files_read, files, encoded(name)) for name in names}
