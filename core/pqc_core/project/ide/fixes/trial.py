"""A fix is tried before it is offered."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pqc_core.check.checker import Checked
from pqc_core.project.diagnostics import Diagnostic
from pqc_core.project.ide.edits import Edit, applied, realigned
from pqc_core.project.module import Declared, Module
from pqc_core.project.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Fix:
    """`diagnostic` is the one that it mends."""

    title: str
    edits: Sequence[Edit]
    diagnostic: Diagnostic | None = None


def has_error(checked: Checked) -> bool:
    return not all(problem.is_warning for problem in checked.problems)


def breaks_nothing(before: Module, after: Module) -> bool:
    """Whether each declaration that has an error now is untouched, and had one before."""
    earlier = {module.path: module for module in before.loaded}
    for module in after.loaded:
        old = earlier.get(module.path)
        if old is not None and old is not module:
            was_faulty = {id(each.parsed) for each in old.declarations if has_error(each.checked)}
            if any(has_error(each.checked) and id(each.parsed) not in was_faulty for each in module.declarations):
                return False
    return len(after.import_faults) <= len(before.import_faults)


def first_that_checks(workspace: Workspace, declared: Declared, attempts: Iterable[list[Edit]]) -> list[Edit] | None:
    """Of some ways to change a declaration, the first that leaves it without an error. Its layout is kept."""
    for plain in attempts:
        aligned = realigned(declared, plain)
        for edits in (plain, aligned) if aligned != plain else (plain,):
            if breaks_nothing(declared.module, workspace.with_texts(applied(edits)).module(declared.module.path)):
                return edits
    return None
