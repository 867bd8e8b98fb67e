"""pygls's protocol, less the parts that this server does itself."""

from __future__ import annotations

from typing import Any

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol

# pygls's handlers of these keep a second copy of each document, and a record of every notification for ever.
_LEFT_TO_THE_SERVER = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
)


class Protocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        for method in _LEFT_TO_THE_SERVER:
            del self.fm.builtin_features[method]
