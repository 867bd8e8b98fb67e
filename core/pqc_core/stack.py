"""Room for deep recursion, which programs over long vectors need in the checker and the evaluator alike."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")

RECURSION_LIMIT = 1_000_000
_STACK_BYTES = 250 * 2**20  # Windows refuses 256 MB and more

_thread = threading.local()
_starting = threading.Lock()


def with_deep_stack(function: Callable[[], T]) -> T:
    """Call `function` on a thread with a large stack, unless this already is one."""
    if getattr(_thread, "is_deep", False):
        return function()
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(function())
        except BaseException as error:
            outcome.set_exception(error)

    start_deep_thread(work)
    return outcome.result()


def start_deep_thread(work: Callable[[], None]) -> threading.Thread:
    """Start a daemon thread on which `with_deep_stack` costs nothing."""

    def run() -> None:
        _thread.is_deep = True
        work()

    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    thread = threading.Thread(target=run, name="pqc-deep", daemon=True)
    with _starting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)
    return thread
