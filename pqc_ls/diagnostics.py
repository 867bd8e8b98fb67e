"""Keeping the client's diagnostics true to its open documents."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from lsprotocol import types

from pqc_core.project.diagnostics import Diagnostic
from pqc_core.project.files import TooLarge
from pqc_core.project.workspace import UnreadableFile
from pqc_ls.analysis import Urgency
from pqc_ls.documents import Document
from pqc_ls.project import Project, View
from pqc_ls.snapshot import Snapshot

if TYPE_CHECKING:
    from pqc_ls.server import Server

_log = logging.getLogger(__name__)

_SOURCE = "pqc"
_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


def to_lsp(view: View, diagnostic: Diagnostic) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(view.location(each.location), each.message) for each in diagnostic.related
    ]
    return types.Diagnostic(
        range=view.snapshot.range(diagnostic.location),
        message=diagnostic.message,
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.code,
        source=_SOURCE,
        related_information=related or None,
    )


class Publisher:
    """There is no delay: a check starts at once, and the edits that arrive meanwhile are checked as one."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._published: dict[str, tuple[int, list[types.Diagnostic]]] = {}
        self._is_stale = False
        self._task: asyncio.Task[None] | None = None
        # Called when all the diagnostics are up to date again.
        self.on_settled: list[Callable[[], None]] = []

    def refresh(self) -> None:
        """A document, a file or a setting has changed."""
        self._is_stale = True
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._catch_up())

    def withdraw(self, uri: str) -> None:
        self._published.pop(uri, None)
        self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    async def _catch_up(self) -> None:
        while self._is_stale:
            self._is_stale = False
            snapshot, urgency = self._server.snapshot, Urgency.PROMPT
            for document in reversed(list(snapshot.documents.values())):
                found = await self._server.analysis.run(partial(_diagnose, snapshot, document), urgency)
                if self._server.snapshot.document(document.uri) is document:
                    self._publish(document, found)
                if self._is_stale:
                    break
                urgency = Urgency.BACKGROUND
        for listener in self.on_settled:
            listener()

    def _publish(self, document: Document, found: list[types.Diagnostic]) -> None:
        if self._published.get(document.uri) != (document.version, found):
            self._published[document.uri] = document.version, found
            params = types.PublishDiagnosticsParams(document.uri, found, document.version)
            self._server.text_document_publish_diagnostics(params)


def _diagnose(snapshot: Snapshot, document: Document, project: Project) -> list[types.Diagnostic]:
    try:
        project.move_to(snapshot, document.uri)
        view = project.view(document.uri)
        return [to_lsp(view, diagnostic) for diagnostic in view.module.diagnostics]
    except UnreadableFile as error:
        return [_of_whole_file("limit" if isinstance(error, TooLarge) else "import", str(error))]
    except Exception as error:
        _log.exception("Checking %s failed", document.uri)
        return [_of_whole_file("internal", f"pqc-ls could not check this file ({error!r}); its log has the details")]


def _of_whole_file(code: str, message: str) -> types.Diagnostic:
    start = types.Position(0, 0)
    return types.Diagnostic(types.Range(start, start), message, _SEVERITIES["error"], code, source=_SOURCE)
