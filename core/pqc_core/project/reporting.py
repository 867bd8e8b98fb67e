"""From the checker's problems to diagnostics, with what only the whole project knows: files, lines and other names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from pqc_core.check.modality.graph import Violation
from pqc_core.check.problems import Problem, Taken, Unbound
from pqc_core.project import blame, suggestions
from pqc_core.project.diagnostics import Diagnostic, Location, Related
from pqc_core.project.files import is_bundled
from pqc_core.syntax.tree import Span

if TYPE_CHECKING:
    from pqc_core.project.module import Declared, Module

_MOST_ABSORBED = 10


def report(
    problem: Problem, module: Module, locate: Callable[[Span], Location], declared: Declared | None = None
) -> Diagnostic:
    lines = [problem.message]
    related = [Related(locate(note.span), note.message) for note in problem.notes]
    match problem.detail:
        case Violation() as violation:
            lines, related = blame.explain(violation, module, locate)
        case Taken(name) if earlier := module.definition(name):
            where = "the library" if is_bundled(earlier.path) else blame.place(earlier, locate(problem.span))
            lines[0] += f" ({where})"
            related.append(Related(earlier, f"the other `{name}`"))
        case Unbound() as unbound:
            if later := module.definition(unbound.name):
                lines.append(f"help: it comes later (line {later.line}), and a name is visible only from there on")
                related.append(Related(later, f"`{unbound.name}` is declared here"))
            elif advice := suggestions.advice(unbound, module, declared):
                lines.append(f"help: {advice}")
    severity: Literal["error", "warning"] = "warning" if problem.is_warning else "error"
    return Diagnostic(locate(problem.span), severity, problem.code, "\n".join(lines), tuple(related), problem)


def with_import_faults(found: list[Diagnostic], module: Module) -> list[Diagnostic]:
    """An import that fails is one error: the unknown names that it might have brought are only its notes."""
    faults = list(module.import_faults)
    failed = next((fault for fault in faults if fault.code != "duplicate-name"), None)
    if failed is None:
        return faults + found
    kept: list[Diagnostic] = []
    notes: dict[str, Related] = {}
    for diagnostic in found:
        detail = diagnostic.problem.detail if diagnostic.problem else None
        if isinstance(detail, Unbound) and detail.name not in module.results.providers:
            notes.setdefault(detail.name, Related(diagnostic.location, f"`{detail.name}` is unknown without it"))
        else:
            kept.append(diagnostic)
    faults[faults.index(failed)] = replace(failed, related=tuple(notes.values())[:_MOST_ABSORBED])
    return faults + kept
