"""Quick fixes. Each is offered only if its declaration then checks, and no other stops checking."""

from __future__ import annotations

from pqc_core.project.files import is_bundled
from pqc_core.project.ide.fixes.names import add_import, respell
from pqc_core.project.ide.fixes.signatures import add_bang, insert_signature
from pqc_core.project.ide.fixes.trial import Fix
from pqc_core.project.ide.fixes.with_computed import with_computed
from pqc_core.project.module import Module
from pqc_core.project.workspace import Workspace

__all__ = ["Fix", "fixes"]

# Each fix costs a check, and a client asks again whenever the selection changes.
_MOST_DIAGNOSTICS = 8


def fixes(workspace: Workspace, module: Module, start: int, end: int) -> list[Fix]:
    """Those for the diagnostics on the lines of a range, and for the declaration that it starts in."""
    if is_bundled(module.path):
        return []
    source, found = module.source, list[Fix]()
    first, last = source.position(start)[0], source.position(end)[0]
    near = [
        diagnostic
        for diagnostic in module.diagnostics
        if source.position(diagnostic.location.start)[0] <= last
        and first <= source.position(diagnostic.location.end)[0]
    ]
    for diagnostic in near[:_MOST_DIAGNOSTICS]:
        if declared := module.declaration_at(diagnostic.location.start):
            for mend in (with_computed, add_import, respell, add_bang):
                found += mend(workspace, declared, diagnostic)
    if declared := module.declaration_at(start):
        found += insert_signature(workspace, declared, start)
    return found
