"""The functions of heightmap.h. ctypes releases the GIL for each."""

import ctypes
import importlib.util
import operator
import warnings
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from ctypes import byref, c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint32, c_void_p
from typing import Any, SupportsIndex

BAD_JOB, BAD_ARGUMENT, SHORT_BUFFER, IO_ERROR = range(1, 5)

_BUFFER = (c_void_p, c_size_t, c_void_p)
_PARAMETERS: dict[str, tuple[Any, ...]] = {
    "files_new": (c_void_p,),
    "files_add": (c_void_p, c_char_p, c_char_p, c_size_t),
    "files_count": (c_void_p, c_void_p),
    "files_name": (c_void_p, c_int32, *_BUFFER),
    "files_read": (c_void_p, c_char_p, *_BUFFER),
    "control_new": (c_void_p,),
    "control_cancel": (c_void_p,),
    "control_warnings": (c_void_p, *_BUFFER),
    "chunk_describe": (c_void_p, c_void_p),
    "chunk_read": (c_void_p, c_int32, *_BUFFER),
    "job_parse": (c_char_p, c_void_p, c_void_p),
    "job_read": (c_char_p, c_void_p, c_void_p),
    "job_warnings": (c_void_p, *_BUFFER),
    "job_json": (c_void_p, *_BUFFER),
    "job_generate": (c_void_p, c_void_p, c_void_p),
    "job_export": (c_void_p, c_char_p, c_void_p, c_void_p),
    "world_open": (c_void_p, c_int64, c_uint32, c_void_p, c_void_p),
    "world_describe": (c_void_p, c_void_p),
    "world_name": (c_void_p, c_int32, c_int32, *_BUFFER),
    "world_chunk": (c_void_p, c_int32, c_int32, c_int32, c_int32, c_uint32, c_double, c_void_p, c_void_p),
    "world_chunk_counts": (c_void_p, c_int32, c_int32, c_void_p, c_void_p),
    "world_chunk_at": (c_void_p, c_double, c_double, c_int32, c_int32, c_void_p, c_void_p),
    "world_height_at": (c_void_p, c_double, c_double, c_void_p),
    "world_heights_at": (c_void_p, c_void_p, c_size_t, c_void_p, c_void_p, c_size_t),
    "world_water_at": (c_void_p, c_double, c_double, c_void_p),
    **{f"{kind}_free": (c_void_p,) for kind in ("files", "control", "chunk", "job", "world")},
}


class JobWarning(UserWarning):
    """A job runs, but probably not as meant."""


def _load() -> ctypes.CDLL:
    found = importlib.util.find_spec("heightmap._library")
    if found is None or found.origin is None:
        raise ImportError("heightmap has not been built; install it with pip")
    loaded = ctypes.CDLL(found.origin)
    for name, parameters in _PARAMETERS.items():
        getattr(loaded, f"heightmap_{name}").argtypes = parameters
    loaded.heightmap_last_error.restype = loaded.heightmap_version.restype = c_char_p
    return loaded


library = _load()


def check(status: int) -> None:
    if status == 0:
        return
    message = library.heightmap_last_error().decode()
    if status == IO_ERROR:
        raise (FileNotFoundError if message.endswith("(os error 2)") else OSError)(message)
    raise (ValueError if status in (BAD_JOB, BAD_ARGUMENT) else RuntimeError)(message)


class Handle:
    """What a function of the library makes. It is freed with the last reference to it."""

    def __init__(self, kind: str, make: Callable[..., int], *arguments: object) -> None:
        self._as_parameter_ = c_void_p()
        check(make(*arguments, byref(self._as_parameter_)))
        # At exit, a daemon thread may still be using it.
        weakref.finalize(self, getattr(library, f"heightmap_{kind}_free"), self._as_parameter_).atexit = False


def size_of(fill: Callable[..., int], *arguments: object) -> int:
    size = c_size_t()
    status = fill(*arguments, None, 0, byref(size))
    check(0 if status == SHORT_BUFFER else status)
    return size.value


def read_bytes(fill: Callable[..., int], *arguments: object) -> bytes:
    buffer = ctypes.create_string_buffer(size_of(fill, *arguments))
    check(fill(*arguments, buffer, len(buffer), None))
    return buffer.raw


def read_text(fill: Callable[..., int], *arguments: object) -> str:
    return read_bytes(fill, *arguments)[:-1].decode()


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise ValueError("the text has a zero character")
    return text.encode()


def int32(name: str, number: SupportsIndex) -> int:
    """ctypes would silently drop the high bits."""
    whole = operator.index(number)
    if not -(2**31) <= whole < 2**31:
        raise ValueError(f"{name}: found {whole}, which is far too large")
    return whole


def warn(lines: str, callers: int) -> None:
    for line in lines.splitlines():
        warnings.warn(line, JobWarning, stacklevel=2 + callers)


def made_at_length(kind: str, make: Callable[..., int], *arguments: object) -> Handle:
    """For a function that takes a control. Another thread waits for it, so that Ctrl-C can stop it."""
    control = Handle("control", library.heightmap_control_new)
    with ThreadPoolExecutor(1) as waiter:
        try:
            made = waiter.submit(Handle, kind, make, *arguments, control).result()
        except BaseException:
            library.heightmap_control_cancel(control)
            raise
    warn(read_text(library.heightmap_control_warnings, control), callers=2)
    return made
