"""The bundled library, checked once and then kept in the user's cache."""

from __future__ import annotations

import hashlib
import sys
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from pqc_core import cache as disk_cache
from pqc_core.check.checker import Checked
from pqc_core.limits import Limits
from pqc_core.project import module as modules
from pqc_core.project.files import LIBRARY, LIBRARY_ROOT
from pqc_core.project.imports import imported_by
from pqc_core.project.incremental import Results, check_file
from pqc_core.stack import with_deep_stack
from pqc_core.syntax.declarations import Import
from pqc_core.syntax.outline import parse_file
from pqc_core.syntax.source import Source, decode

PRELUDE = "lib/Prelude.dpq"


class _Stored(NamedTuple):
    imports: list[str]
    starts: list[int]
    checked: list[Checked]


@cache
def files() -> tuple[str, ...]:
    """As they are imported."""
    return tuple(sorted(path.relative_to(LIBRARY_ROOT).as_posix() for path in LIBRARY.rglob("*.dpq")))


@cache
def _version() -> str:
    """Changes with anything that the stored analysis depends on."""
    digest = hashlib.blake2b(sys.version.encode(), digest_size=16)
    code = [path for folder in ("syntax", "check", "project") for path in (LIBRARY_ROOT / folder).rglob("*.py")]
    for path in (*sorted(code), *(LIBRARY_ROOT / name for name in files())):
        digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def load(path: Path) -> modules.Module:
    source = Source(decode(path.read_bytes()))
    key = f"library {path.relative_to(LIBRARY_ROOT).as_posix()} {_version()}"
    stored = disk_cache.load(key)
    if not isinstance(stored, _Stored):
        stored = _check(source)
        disk_cache.store(key, stored)
    imports = [load(LIBRARY_ROOT / name) for name in stored.imports]
    results = Results(imported_by(imports), checked=stored.checked)
    for checked in stored.checked:
        results.add(checked)
    return modules.Module(path, source, stored.starts, results, imports, Limits())


def _check(source: Source) -> _Stored:
    outline = parse_file(source.text)
    imports = [piece.declaration.path for piece in outline.pieces if isinstance(piece.declaration, Import)]
    imported = imported_by([load(LIBRARY_ROOT / name) for name in imports])
    results = check_file(outline.pieces, imported, None, Limits(), in_library=True)
    return _Stored(imports, outline.starts, [Checked(each.provides, each.problems) for each in results.checked])


@lru_cache(maxsize=32)
def import_for(name: str) -> str | None:
    """The import that brings a name: the Prelude if that will do."""
    for written in (PRELUDE, *files()):
        module = with_deep_stack(lambda: load(LIBRARY_ROOT / written))  # noqa: B023
        if module.entity(name) and (written == PRELUDE or name in module.results.providers):
            return written
    return None
