"""The files of a project: the editor's buffers first and then the disk, with their imports followed."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pqc_core.check.scope import Meaning
from pqc_core.project import library
from pqc_core.project.diagnostics import Diagnostic, Location, Related
from pqc_core.project.files import (
    Disk,
    Settings,
    TooLarge,
    UnreadableFile,
    candidates,
    canonical,
    is_bundled,
    not_found,
    require_small,
)
from pqc_core.project.imports import clashes, imported_by, in_loading_order
from pqc_core.project.incremental import Results, check_file
from pqc_core.project.module import Module
from pqc_core.stack import with_deep_stack
from pqc_core.syntax.declarations import Import
from pqc_core.syntax.outline import Outline, parse_file
from pqc_core.syntax.source import Source

__all__ = ["Settings", "UnreadableFile", "Workspace"]


class _Link(NamedTuple):
    """An import, and the file that it names or the reason that there is none."""

    location: Location
    target: Path | None
    fault: str = ""
    code: str = "import"


@dataclass(slots=True)
class _File:
    """The last that was seen of a file. It has a module for each set of files that were loaded ahead of it."""

    source: Source
    outline: Outline
    imports: list[tuple[Location, str]]
    modules: dict[tuple[Path, ...], Module] = field(default_factory=dict)


@dataclass(slots=True)
class _Visit:
    """What one request has found out so far."""

    links: dict[Path, list[_Link]] = field(default_factory=dict)
    modules: dict[tuple[Path, ...], Module] = field(default_factory=dict)


class Workspace:
    """For one thread at a time. Each call of `module` looks at the disk afresh, and redoes only what has changed."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings()
        self._buffers: dict[Path, str] = {}
        self._disk = Disk(self.settings.limits)
        self._files: dict[Path, _File] = {}

    def open(self, path: Path, text: str) -> None:
        """Let a text stand for a file, which need not exist. Call it again after each edit."""
        self._buffers[canonical(path)] = text

    def close(self, path: Path) -> None:
        """Go back to the disk, and free what was kept of the file."""
        path = canonical(path)
        self._buffers.pop(path, None)
        self._files.pop(path, None)
        self._disk.forget(path)

    def with_texts(self, texts: Mapping[Path, str]) -> Workspace:
        """A copy in which to try some edits. It starts from what this one has worked out, and changes none of it."""
        copy = Workspace(self.settings)
        copy._buffers = {**self._buffers, **texts}
        copy._disk = self._disk
        copy._files = {path: replace(file, modules=dict(file.modules)) for path, file in self._files.items()}
        return copy

    def module(self, path: Path) -> Module:
        """Raises `UnreadableFile`. A file that is too large is empty but for its error."""
        path = canonical(path)
        try:
            return with_deep_stack(lambda: self._module(path, (), _Visit()))
        except TooLarge as error:
            nothing = Source("")
            fault = Diagnostic(Location(path, nothing, 0, 0), "error", "limit", str(error))
            return Module(path, nothing, (), Results(imported_by(())), (), self.settings.limits, [fault])

    def parsed(self, path: Path) -> tuple[Source, Outline]:
        """A file, without the cost of checking it. Raises `UnreadableFile`."""
        file = with_deep_stack(lambda: self._read(canonical(path)))
        return file.source, file.outline

    def importers(self, path: Path, among: Iterable[Path]) -> list[Path]:
        """The readable files that import a file, directly or not, or are that file."""
        visit, found = _Visit(), []
        for start in among:
            with suppress(UnreadableFile):
                if with_deep_stack(partial(self._way_back, canonical(start), path, visit)):
                    found.append(start)
        return found

    def resolve(self, written: str, importer: Path) -> Path | None:
        """The file that an import names."""
        for candidate in candidates(written, importer, self.settings):
            if os.path.exists(candidate) or (self._buffers and canonical(candidate) in self._buffers):  # noqa: PTH110
                return canonical(candidate)
        return None

    def _read(self, path: Path) -> _File:
        text = self._buffers[path] if path in self._buffers else self._disk.read(path)
        require_small(path, len(text), self.settings.limits)
        known = self._files.get(path)
        if known is None or known.source.text != text:
            source = Source(text)
            outline = parse_file(text, known.outline if known else None, self.settings.limits.nesting)
            imports = [
                (Location(path, source, start + written.path_span[0], start + written.path_span[1]), written.path)
                for start, piece in zip(outline.starts, outline.pieces, strict=True)
                if isinstance(written := piece.declaration, Import) and piece.problem is None
            ]
            known = self._files[path] = _File(source, outline, imports, known.modules if known else {})
        return known

    def _is_library(self, path: Path) -> bool:
        """The bundled library is read-only: an edited buffer of it is checked as a file of its own."""
        return is_bundled(path) and path.suffix == ".dpq" and path.is_file()

    def _links(self, path: Path, visit: _Visit) -> list[_Link]:
        if path not in visit.links:
            visit.links[path] = [self._link(*each) for each in self._read(path).imports]
        return visit.links[path]

    def _link(self, location: Location, written: str) -> _Link:
        target = self.resolve(written, location.path)
        if target is None:
            return _Link(location, None, not_found(written, location.path))
        try:
            if not self._is_library(target):
                self._read(target)
        except UnreadableFile as error:
            return _Link(location, None, str(error), "limit" if isinstance(error, TooLarge) else "import")
        return _Link(location, target)

    def _way_back(self, start: Path, goal: Path, visit: _Visit) -> list[Path] | None:
        """A chain of imports from one file to another."""
        chains = {start: [start]}
        pending = [start]
        for path in pending:
            if path == goal:
                return chains[path]
            for link in () if is_bundled(path) else self._links(path, visit):
                if link.target is not None and link.target not in chains:
                    chains[link.target] = [*chains[path], link.target]
                    pending.append(link.target)
        return None

    def _module(self, path: Path, ambient: Sequence[Module], visit: _Visit) -> Module:
        if self._is_library(path) and self._buffers.get(path) in (None, library.load(path).source.text):
            return library.load(path)
        variant = tuple(module.path for module in ambient)
        if (path, *variant) not in visit.modules:
            visit.modules[path, *variant] = self._build(path, ambient, variant, visit)
        return visit.modules[path, *variant]

    def _build(self, path: Path, ambient: Sequence[Module], variant: tuple[Path, ...], visit: _Visit) -> Module:
        links = self._links(path, visit)
        file = self._files[path]
        imports, places, faults = list(ambient), [], []
        for link in links:
            if link.target is None:
                faults.append(Diagnostic(link.location, "error", link.code, link.fault))
            elif cycle := self._way_back(link.target, path, visit):
                chain = " imports ".join(each.name for each in (path, *cycle))
                faults.append(Diagnostic(link.location, "error", "import", f"imports cannot form a cycle: {chain}"))
            else:
                imports.append(self._imported(link.target, imports, visit))
                places.append(link.location)
        previous = file.modules.get(variant)
        has_same_imports = previous is not None and previous.imports == tuple(imports)
        if len(imports) > 1:
            faults += _clashes(imports, places)
        if previous and has_same_imports and previous.source is file.source and previous.import_faults == tuple(faults):
            return previous
        earlier = previous.results if previous else None
        names = earlier.imported if earlier and has_same_imports else imported_by(imports)
        results = check_file(file.outline.pieces, names, earlier, self.settings.limits, is_bundled(path))
        module = Module(
            path, file.source, file.outline.starts, results, imports, self.settings.limits, faults, file.outline
        )
        file.modules[variant] = module
        return module

    def _imported(self, path: Path, before: Sequence[Module], visit: _Visit) -> Module:
        """In the prototype a file sees whatever was loaded before it, and some files rely on that."""
        if self._is_library(path):
            return library.load(path)
        module = self._module(path, (), visit)
        if before and any(checked.problems for checked in module.results.checked):
            missing = {key for each in module.results.checked if each.problems for key in _unanswered(each.used)}
            earlier = in_loading_order(before)
            if any(each.path == path for each in earlier):
                return next(each for each in earlier if each.path == path)
            if any(not missing.isdisjoint(each.results.providers) for each in earlier):
                return self._module(path, before, visit)
        return module


def _unanswered(used: dict[str, Meaning]) -> list[str]:
    return [key for key, meaning in used.items() if meaning is None]


def _clashes(imports: Sequence[Module], places: Sequence[Location]) -> list[Diagnostic]:
    found = []
    ambient = len(imports) - len(places)
    for position, name, first, second in clashes(imports):
        if position >= ambient:
            message = f"`{name}` is defined both in {first.path.name} and in {second.path.name}"
            where = [location for module in (first, second) if (location := module.definition(name))]
            related = tuple(Related(location, f"`{name}` is defined here") for location in where)
            found.append(Diagnostic(places[position - ambient], "error", "duplicate-name", message, related))
    return found
