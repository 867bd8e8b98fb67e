"""Runs an evaluation on a deep stack, and stops it at a limit or on Ctrl-C."""

from __future__ import annotations

import gc
import sys
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from pqc_core.limits import Limits
from pqc_core.run.errors import EvaluationError, out_of_memory, out_of_time, too_deep
from pqc_core.stack import RECURSION_LIMIT, start_deep_thread

T = TypeVar("T")

_POLL_SECONDS = 0.05
_BYTES_PER_OBJECT = 64


class _Stop(BaseException):
    """Raised in the evaluating thread from outside."""


def _call_in_large_frame(work: Callable[[], T]) -> T:
    return work()


# CPython keeps frames in chunks of 16 KB, and asks the system for one each time that a recursion runs off the last.
# A huge frame gets a chunk twice its size, and the spare half makes deep recursion about twice as fast.
_call_in_large_frame.__code__ = _call_in_large_frame.__code__.replace(co_stacksize=2**21)


class _Job(Generic[T]):
    def __init__(self, work: Callable[[], T]) -> None:
        self.result: T
        self.error: BaseException | None = None
        self.done = threading.Event()
        self._work = work
        self._lock = threading.Lock()
        self._is_wanted = True
        self._thread_id: int | None = None  # while the work runs

    def run(self) -> None:
        try:
            try:
                with self._lock:
                    self._thread_id = threading.get_ident()
                if self._is_wanted:
                    self.result = _call_in_large_frame(self._work)
            finally:
                with self._lock:
                    self._thread_id = None
        except BaseException as error:
            self.error = error
        self.done.set()

    def stop(self) -> None:
        """Compiled code need not poll for this, which keeps it fast."""
        import ctypes

        with self._lock:
            self._is_wanted = False
            if self._thread_id is None:
                return
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self._thread_id), ctypes.py_object(_Stop))
        self.done.wait()


def supervised(work: Callable[[], T], limits: Limits) -> T:
    """The result of `work`. Past a limit, an `EvaluationError` whose traceback shows where the work had got to."""
    deadline = time.monotonic() + limits.evaluation_seconds
    # The peak never falls, so memory that the process has held before is not held against this work.
    ceiling = max(limits.memory_megabytes * 2**20, _peak_bytes())
    depth = _most_depth(limits)
    sys.setrecursionlimit(depth)
    overrun = None
    collecting = gc.isenabled()
    gc.disable()  # values have no cycles, and searching millions of them for one would double the time
    job = _Job(work)
    try:
        start_deep_thread(job.run)
        while overrun is None and not job.done.wait(_POLL_SECONDS):
            if time.monotonic() > deadline:
                overrun = out_of_time(limits.evaluation_seconds)
            elif _peak_bytes() > ceiling:
                overrun = out_of_memory(limits.memory_megabytes)
    finally:
        if not job.done.is_set():
            job.stop()
        if collecting:
            gc.enable()
    job.done.wait()
    error, job.error = job.error, None
    if error is None and overrun is None:
        return job.result
    if isinstance(error, RecursionError):
        overrun = too_deep(depth)
    elif isinstance(error, MemoryError):
        overrun = EvaluationError("evaluation needs more memory than the system allows")
    if overrun is not None:
        raise overrun.with_traceback(None if error is None else error.__traceback__)
    assert error is not None
    raise error


def _most_depth(limits: Limits) -> int:
    """It grows with the memory allowed, as far as Python can count."""
    in_proportion = RECURSION_LIMIT * limits.memory_megabytes // Limits().memory_megabytes
    return min(max(RECURSION_LIMIT, in_proportion), 2**31 - 1)


def _peak_bytes() -> int:
    """The most memory that the process has held; where the system does not say, an estimate of what it holds."""
    try:
        import resource
    except ImportError:
        return sys.getallocatedblocks() * _BYTES_PER_OBJECT
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
