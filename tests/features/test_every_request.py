"""The real server answers each request about a position, wherever in an example that is."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.features.support import ROOT, position_of


async def answers_at(user, position):
    def ask(method, **fields):
        return user.ask(method, position=position, **fields)

    async def renamable():
        try:
            return await ask(types.TEXT_DOCUMENT_PREPARE_RENAME)
        except JsonRpcException as refusal:
            assert refusal.code == types.LSPErrorCodes.RequestFailed, refusal.message

    cursor, context = types.Range(position, position), types.CodeActionContext([])
    return await asyncio.gather(
        ask(types.TEXT_DOCUMENT_HOVER),
        ask(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT),
        ask(types.TEXT_DOCUMENT_REFERENCES, context=types.ReferenceContext(include_declaration=True)),
        ask(types.TEXT_DOCUMENT_DEFINITION),
        ask(types.TEXT_DOCUMENT_SIGNATURE_HELP),
        ask(types.TEXT_DOCUMENT_COMPLETION),
        user.ask(types.TEXT_DOCUMENT_CODE_ACTION, range=cursor, context=context),
        renamable(),
    )


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.dpq")), ids=lambda path: path.stem)
async def test_every_request_at_every_offset(user, path):
    await user.open(path.read_text(encoding="utf-8"), header="", footer="")
    names = 0
    for offset in range(len(user.text) + 1):
        hover, highlights, references, *_ = await answers_at(user, position_of(user.text, offset))
        if highlights:
            names += 1
            assert hover.range in [each.range for each in highlights]
            assert hover.range in [each.range for each in references]
    assert names > 100
