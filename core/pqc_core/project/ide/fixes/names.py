"""Fixes for a name that is not in scope: another spelling, or an import from the library."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile

from pqc_core.check.problems import Unbound
from pqc_core.project import library, suggestions
from pqc_core.project.diagnostics import Diagnostic, Location
from pqc_core.project.files import LIBRARY_ROOT
from pqc_core.project.ide.edits import Edit, applied, column, line_break
from pqc_core.project.ide.fixes.trial import Fix, breaks_nothing, first_that_checks, has_error
from pqc_core.project.ide.names import mentions_of
from pqc_core.project.module import Declared
from pqc_core.project.workspace import Workspace
from pqc_core.syntax.declarations import Header, Import
from pqc_core.syntax.tokens import is_operator


def respell(workspace: Workspace, declared: Declared, diagnostic: Diagnostic) -> Iterator[Fix]:
    unbound = diagnostic.problem and diagnostic.problem.detail
    if not isinstance(unbound, Unbound) or diagnostic.location.text != unbound.name:
        return
    # Only the first is reported, but the same slip may have been made again.
    same = [each for each in mentions_of(declared) if each.text == unbound.name and each.binder is None]
    for name in suggestions.similar_names(unbound, declared.module, declared):
        attempt = [Edit(declared.locate(each.span), name) for each in same]
        if edits := first_that_checks(workspace, declared, [attempt]):
            yield Fix(f"Change to `{name}`", edits, diagnostic)


def add_import(workspace: Workspace, declared: Declared, diagnostic: Diagnostic) -> Iterator[Fix]:
    module, name = declared.module, _missing(diagnostic)
    if name is None or module.entity(name) or not (likeliest := library.import_for(name)):
        return
    # The Prelude brings many names, and one may be taken.
    owner = library.load(LIBRARY_ROOT / likeliest).owner(name)
    narrowest = owner.module.path.relative_to(LIBRARY_ROOT).as_posix() if owner else likeliest
    for paths in dict.fromkeys([(likeliest,), (narrowest,), tuple(dict.fromkeys((library.PRELUDE, likeliest)))]):
        edit = _importing(declared, paths)
        after = workspace.with_texts(applied([edit])).module(module.path)
        if not has_error(after.results.checked[declared.position + len(paths)]) and breaks_nothing(module, after):
            yield Fix("Import " + " and ".join(f'"{path}"' for path in paths), [edit], diagnostic)
            return


def _missing(diagnostic: Diagnostic) -> str | None:
    """An operator that is not imported is reported for want of its fixity."""
    detail, text = diagnostic.problem and diagnostic.problem.detail, diagnostic.location.text
    if isinstance(detail, Unbound):
        return detail.name
    return text if diagnostic.code == "syntax" and text and is_operator(text) else None


def _importing(declared: Declared, paths: Sequence[str]) -> Edit:
    """After the header and the imports that open the file."""
    module = declared.module
    source, newline = module.source, line_break(module.source)
    opening = list(takewhile(lambda each: isinstance(each.parsed.declaration, Header | Import), module.declarations))
    margin = " " * column(source, module.starts[len(opening)])
    lines = "".join(f'{margin}import "{path}"{newline}' for path in paths)
    if opening:
        last_line = source.position(opening[-1].start + len(opening[-1].parsed.text))[0]
        offset = min(source.offset(last_line + 1, 0), module.starts[len(opening)])
    else:
        offset, lines = int(source.text.startswith("\ufeff")), lines + newline
    return Edit(Location(module.path, source, offset, offset), lines)
