"""Following the client: its documents, its folders, its settings and the files that it watches."""

from __future__ import annotations

from dataclasses import replace

from lsprotocol import types

from pqc_core.project.files import Settings, canonical
from pqc_ls.documents import Document
from pqc_ls.positions import Encoding
from pqc_ls.server import Server
from pqc_ls.uris import path_of


def register(server: Server) -> None:
    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        server.snapshot = replace(server.snapshot, encoding=Encoding(server.workspace.position_encoding))
        server.analysis.run(lambda project: setattr(project, "capabilities", params.capabilities))
        follow_folders(None)

    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def follow_folders(_: object) -> None:
        uris = list(server.workspace.folders) or filter(None, [server.workspace.root_uri])
        folders = {canonical(path_of(uri)): path_of(uri) for uri in uris}
        server.snapshot = replace(server.snapshot, folders=folders, settings=Settings(roots=tuple(folders)))
        server.diagnostics.refresh()

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        server.snapshot = server.snapshot.with_document(Document.opened(params.text_document))
        server.diagnostics.refresh()

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        if document := server.snapshot.document(params.text_document.uri):
            edited = document.edited(params.text_document.version, params.content_changes, server.snapshot.encoding)
            server.snapshot = server.snapshot.with_document(edited)
            server.diagnostics.refresh()

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        if document := server.snapshot.document(params.text_document.uri):
            server.snapshot = server.snapshot.without_document(document.uri)
            server.diagnostics.withdraw(document.uri)
            server.diagnostics.refresh()
