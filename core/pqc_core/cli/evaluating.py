"""What the commands that evaluate have in common."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path

from pqc_core.cli import status
from pqc_core.cli.arguments import limits_of
from pqc_core.cli.console import Console
from pqc_core.cli.excerpts import diagnostic_text, fault_text
from pqc_core.cli.session import load, open_workspace
from pqc_core.project.evaluation import EvaluationFailed, Evaluator


def evaluate(options: argparse.Namespace, console: Console, work: Callable[[Evaluator], None]) -> int:
    """Do `work` in the scope of `options.file`, report any fault of the program, and give the exit status."""
    evaluator = Evaluator(load(open_workspace(options), options.file), limits_of(options))
    try:
        work(evaluator)
    except EvaluationFailed as failure:
        report(failure, console)
        return status.PROGRAM_FAULT
    return status.SUCCESS


def report(failure: EvaluationFailed, console: Console) -> None:
    for diagnostic in failure.diagnostics:
        console.warn(diagnostic_text(diagnostic, console, console.err))
    if not failure.diagnostics:
        console.warn(fault_text(failure.message, failure.location, console, console.err))
    elif failure.message != failure.diagnostics[0].message:
        console.error(failure.message)


def write_file(path: Path, pieces: Iterable[str]) -> None:
    from pqc_core.circuit.export.files import write_whole

    try:
        write_whole(path, pieces)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise status.BadCall(f"cannot write {path}: {error.strerror or error}") from None
