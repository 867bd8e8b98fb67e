"""The lenses and code actions that offer to show or run a definition. A lens gets its counts when it is resolved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from lsprotocol import types

from pqc_core.check.checker import Checked
from pqc_core.project.module import Declared, Module
from pqc_ls.analysis import Urgency
from pqc_ls.circuits import needs, wording
from pqc_ls.circuits.requests import job
from pqc_ls.circuits.tallies import Tallies
from pqc_ls.circuits.targets import RUN_COMMAND, SHOW_COMMAND, Target, target_of
from pqc_ls.project import Project, View
from pqc_ls.server import Server
from pqc_ls.worker.messages import Tally

# How many declarations are classified at a stretch, before a more urgent request has its turn.
_STRETCH = 8


def register(server: Server) -> None:
    lenses = _Lenses(server)

    @server.feature(types.TEXT_DOCUMENT_CODE_LENS, types.CodeLensOptions(resolve_provider=True))
    async def code_lens(params: types.CodeLensParams) -> object:
        return await lenses.of(params.text_document.uri)

    @server.feature(types.CODE_LENS_RESOLVE)
    async def resolve(lens: types.CodeLens) -> types.CodeLens:
        return lens if lens.command else await lenses.resolved(lens)

    server.add_code_actions(_actions, [types.CodeActionKind.Empty])


class _Lenses:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._tallies = Tallies(server)
        self._targets: dict[Path, dict[Checked, Target | None]] = {}

    async def of(self, uri: str) -> list[dict[str, Any]] | None:
        """As plain JSON: for a large file, converting lsprotocol's classes would take longer than all the rest."""
        server = self._server
        snapshot = server.snapshot
        module = await server.with_view(uri, lambda view: view.module, Urgency.BACKGROUND)
        if module is None:
            return None
        old = self._targets.get(module.path, {})
        targets = {checked: old[checked] for checked in module.results.checked if checked in old}
        open_paths = snapshot.buffers()
        self._targets = {path: each for path, each in self._targets.items() if path in open_paths}
        self._targets[module.path] = targets
        new = (position for position, checked in enumerate(module.results.checked) if checked not in old)
        while stretch := list(islice(new, _STRETCH)):
            targets |= await server.analysis.run(partial(_classified, module, stretch), Urgency.BACKGROUND)

        def listed(_: Project) -> list[dict[str, Any]]:
            found: list[dict[str, Any]] = []
            for start, target, can_show, can_run in _offers(module, targets):
                ends = (snapshot.encoding.position(module.source, start + offset) for offset in target.span)
                first, last = ({"line": end.line, "character": end.character} for end in ends)
                place = {"start": first, "end": last}
                if can_show:
                    found.append({"range": place, "data": {"uri": uri, "name": target.name}})
                if can_run:
                    run = {"title": "Run", "command": RUN_COMMAND, "arguments": target.arguments(uri)}
                    found.append({"range": place, "command": run})
            return found

        return await server.analysis.run(listed, Urgency.BACKGROUND)

    async def resolved(self, lens: types.CodeLens) -> types.CodeLens:
        """If the definition has gone or broken since, the client is about to ask for the lenses again."""
        snapshot, data = self._server.snapshot, lens.data if isinstance(lens.data, dict) else {}
        uri, name = str(data.get("uri")), str(data.get("name"))
        found = await self._server.with_view(uri, partial(self._subject, name), Urgency.BACKGROUND)
        target, ingredients = found or (Target(name), frozenset())
        title = "Show circuit"
        if target.modality is not None:
            question = Tally(uri=uri, expression=target.expression)
            title = wording.title(target, await self._tallies.of(job(snapshot, question), ingredients))
        return types.CodeLens(
            lens.range, types.Command(title, SHOW_COMMAND, arguments=target.arguments(uri)), lens.data
        )

    def _subject(self, name: str, view: View) -> tuple[Target, frozenset[Checked]] | None:
        declared = view.module.owner(name)
        if declared is None or declared.module is not view.module:
            return None
        target = self._targets.get(view.module.path, {}).get(declared.checked) or target_of(declared)
        return None if target is None else (target, needs.ingredients(view.module, declared.checked))


def _classified(module: Module, positions: Sequence[int], _: Project) -> dict[Checked, Target | None]:
    return {module.results.checked[position]: target_of(Declared(module, position)) for position in positions}


def _offers(module: Module, targets: dict[Checked, Target | None]) -> Iterator[tuple[int, Target, bool, bool]]:
    """Where each target's declaration starts, whether it can be shown, and whether it can be run."""
    broken = needs.broken(module)
    unsimulable = needs.unsimulable(module) if any(each and each.is_runnable for each in targets.values()) else set()
    for start, checked in zip(module.starts, module.results.checked, strict=True):
        if (target := targets.get(checked)) and checked not in broken:
            yield start, target, target.modality is not None, target.is_runnable and checked not in unsimulable


def _actions(view: View, params: types.CodeActionParams) -> Iterator[types.CodeAction]:
    declared = view.module.declaration_at(view.offset(params.range.start))
    if declared is None or params.range.start.line > view.position(declared.start + len(declared.parsed.text)).line:
        return
    if (target := target_of(declared)) is None:
        return
    for _, _, can_show, can_run in _offers(view.module, {declared.checked: target}):
        choices = [(can_show, "Show circuit of", SHOW_COMMAND), (can_run, "Run", RUN_COMMAND)]
        for is_possible, verb, command in choices:
            if is_possible:
                title = f"{verb} {target.expression}"
                yield types.CodeAction(
                    title, command=types.Command(title, command, arguments=target.arguments(view.uri))
                )
