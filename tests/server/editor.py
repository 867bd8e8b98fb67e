"""An editor for tests: pytest-lsp's client, on the pipes of a real server process."""

import asyncio
import contextlib
import sys
from pathlib import Path

import pytest_lsp
from lsprotocol import types
from pygls.protocol import default_converter
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

SERVER = [sys.executable, "-m", "pqc_ls", "--stdio"]
PATIENCE = 120  # seconds; only a test that fails waits this long


class Client(pytest_lsp.LanguageClient):
    """It also keeps every publication of diagnostics, and what the server registers or asks to have refreshed."""

    def __init__(self):
        super().__init__(converter_factory=default_converter)
        self.publications = []
        self.registrations = []
        self.refreshes = []

        def published(params):
            self.publications.append(params)
            self.diagnostics[params.uri] = params.diagnostics

        features = {
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: published,
            types.CLIENT_REGISTER_CAPABILITY: lambda params: self.registrations.extend(params.registrations),
        }
        for method in (
            types.WORKSPACE_CODE_LENS_REFRESH,
            types.WORKSPACE_INLAY_HINT_REFRESH,
            types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
        ):
            features[method] = lambda params, method=method: self.refreshes.append(method)
        register_lsp_features(self, DEFAULT_CLIENT_FEATURES | features)

    @property
    def process(self):
        return self._server


def capabilities(name="visual-studio-code", encoding=None):
    found = pytest_lsp.client_capabilities(name)
    found.general = found.general or types.GeneralClientCapabilities()
    found.general.position_encodings = encoding and [encoding]
    return found


@contextlib.asynccontextmanager
async def started(root, client_capabilities=None, command=SERVER, env=None, **initialize):
    """A server of its own, with `root` as its workspace."""
    client = Client()
    await client.start_io(*command, env=env)
    try:
        folders = root and [types.WorkspaceFolder(root.as_uri(), root.name)]
        params = types.InitializeParams(client_capabilities or capabilities(), workspace_folders=folders, **initialize)
        client.initialized_with = await client.initialize_session(params)
        yield client
        if client.process.returncode is None:
            await asyncio.wait_for(client.shutdown_session(), PATIENCE)
    finally:
        if client.process.returncode is None:
            client.process.kill()
        await client.stop()


async def until(condition):
    """Wait for a condition to hold, and give its value."""
    async with asyncio.timeout(PATIENCE):
        while not (value := condition()):
            await asyncio.sleep(0.002)
    return value


class Editor:
    """Files are named relative to `folder`, or by their URI."""

    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.versions = {}

    def uri(self, name):
        return name if ":" in str(name) else (self.folder / name).as_uri()

    def identifier(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def write(self, name, text):
        path = Path(self.folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    async def open(self, name, text):
        """Open a buffer, which need not be on disk, and give its diagnostics."""
        uri = self.uri(name)
        self.versions[uri] = 1
        self.client.publications[:] = [each for each in self.client.publications if each.uri != uri]
        item = types.TextDocumentItem(uri, "proto-quipper", 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.diagnostics(name)

    def send_change(self, name, text, start=None, end=None):
        """Replace the text between two `(line, character)` pairs, or all of it, without waiting."""
        uri = self.uri(name)
        self.versions[uri] += 1
        if start is None:
            change = types.TextDocumentContentChangeWholeDocument(text)
        else:
            span = types.Range(types.Position(*start), types.Position(*(end or start)))
            change = types.TextDocumentContentChangePartial(span, text)
        document = types.VersionedTextDocumentIdentifier(version=self.versions[uri], uri=uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def change(self, name, text, start=None, end=None):
        self.send_change(name, text, start, end)
        return await self.diagnostics(name)

    def close(self, name):
        del self.versions[self.uri(name)]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.identifier(name)))

    async def diagnostics(self, name):
        """Those of the document's present version."""
        wanted = self.uri(name), self.versions[self.uri(name)]
        publications = self.client.publications
        found = await until(lambda: next((p for p in reversed(publications) if (p.uri, p.version) == wanted), None))
        return list(found.diagnostics)

    async def request(self, method, params):
        return await asyncio.wait_for(self.client.protocol.send_request_async(method, params), PATIENCE)

    async def ask(self, method, name, **fields):
        """A request about a document: `ask(types.TEXT_DOCUMENT_HOVER, "a.dpq", position=types.Position(0, 3))`."""
        params_type = types.METHOD_TO_TYPES[method][2]
        return await self.request(method, params_type(text_document=self.identifier(name), **fields))
