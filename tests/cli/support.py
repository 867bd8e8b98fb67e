"""Calls the `pqc` command in this process."""

import io
from typing import NamedTuple

from pqc_core.cli.console import Console
from pqc_core.cli.main import execute


class Result(NamedTuple):
    status: int
    out: str
    err: str


def pqc(*arguments):
    out, err = io.StringIO(), io.StringIO()
    status = execute([str(argument) for argument in arguments], Console(out, err))
    return Result(status, out.getvalue(), err.getvalue())
