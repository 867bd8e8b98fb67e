"""The life of a worker, from the inside."""

from __future__ import annotations

import _thread
import gc
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import TYPE_CHECKING

from pqc_core.project.files import UnreadableFile
from pqc_ls import tuning
from pqc_ls.mirror import Mirror
from pqc_ls.worker import memory
from pqc_ls.worker.answers import answer
from pqc_ls.worker.bench import Bench
from pqc_ls.worker.messages import Answer, Evaluating, Finished, Job, problem

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_log = logging.getLogger(__name__)

_POLL_SECONDS = 0.02
_NICENESS = 5


class _GivenUp(BaseException):
    """The job was cancelled, or has spent its budget."""


def main(connection: Connection) -> None:
    tuning.log_to_standard_error()
    tuning.collect_garbage_rarely()
    sys.set_int_max_str_digits(0)  # counts are exact
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(_NICENESS)
    _Worker(connection).serve()


class _Worker:
    """The main thread does the jobs. Another listens, and interrupts the main one only while a program runs.

    Checking is never interrupted: the next job would need the same work again.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._jobs: SimpleQueue[tuple[Job, threading.Event]] = SimpleQueue()
        self._mirror = Mirror()
        self._bench: Bench | None = None
        self._unwanted = threading.Event()
        self._budget: float | None = None
        self._is_interruptible = False

    def serve(self) -> None:
        signal.signal(signal.SIGINT, self._on_interrupt)
        threading.Thread(target=self._listen, daemon=True).start()
        while True:
            job, self._unwanted = self._jobs.get()
            self._send(self._perform(job))

    def _listen(self) -> None:
        unwanted = threading.Event()
        try:
            while True:
                if isinstance(message := self._connection.recv(), Job):
                    unwanted = threading.Event()
                    self._jobs.put((message, unwanted))
                else:
                    _give_up(unwanted)
        finally:
            os._exit(0)  # the server has gone

    def _send(self, message: Evaluating | Finished) -> None:
        try:
            self._connection.send(message)
        except OSError:
            os._exit(0)

    def _perform(self, job: Job) -> Finished:
        memory.confine(job.settings.limits)
        peak_before = memory.peak_bytes()
        self._budget = job.budget
        found = self._answer(job)
        if found is not None and found.keys().isdisjoint(("problem", "note")):
            return Finished(found)
        # A program that was stopped half way may have left its compiled code in any state.
        self._bench = None
        gc.enable()
        return Finished(found, memory.has_bloated(peak_before, job.settings.limits))

    def _answer(self, job: Job) -> Answer | None:
        try:
            self._mirror.show(job.settings, job.buffers)
            module = self._mirror.workspace.module(job.path)
            if self._unwanted.is_set():
                return None
            if self._bench is None or self._bench.module is not module:
                self._bench = Bench(module, job.settings.limits, self._evaluating)
            return answer(self._bench, job.question)
        except _GivenUp:
            return None
        except UnreadableFile as error:
            return problem(str(error))
        except Exception as error:
            _log.exception("Evaluating `%s` failed", job.question.expression)
            return problem(f"pqc-ls failed while evaluating this ({type(error).__name__}); its log has the details")

    @contextmanager
    def _evaluating(self) -> Iterator[None]:
        over = threading.Event()
        self._send(Evaluating(True))
        if self._budget is not None:
            threading.Thread(target=_meter, args=(self._budget, over, self._unwanted), daemon=True).start()
        try:
            self._is_interruptible = True
            self._on_interrupt()
            yield
        finally:
            self._is_interruptible = False
            over.set()
            self._send(Evaluating(False))

    def _on_interrupt(self, *_: object) -> None:
        if self._is_interruptible and self._unwanted.is_set():
            self._is_interruptible = False
            raise _GivenUp


def _give_up(unwanted: threading.Event) -> None:
    unwanted.set()
    _thread.interrupt_main()


def _meter(budget: float, over: threading.Event, unwanted: threading.Event) -> None:
    """A budget is in processor time, so that a busy machine gives the same answers as an idle one."""
    spent_at = time.process_time() + budget
    while not over.wait(_POLL_SECONDS):
        if time.process_time() > spent_at:
            _give_up(unwanted)
            return
