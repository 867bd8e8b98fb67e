"""pygls's protocol, with requests of our own, and less the parts that this server does itself."""

from __future__ import annotations

from typing import Any

import attrs
from lsprotocol import types
from pygls.protocol import LanguageServerProtocol

_LEFT_TO_THE_SERVER = (
    # pygls's handlers keep a second copy of each document, and a record of each notification for ever.
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    # When this request is cancelled, pygls lets the command run on.
    types.WORKSPACE_EXECUTE_COMMAND,
)


class Protocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        self._own_requests: dict[str, type[Any]] = {}
        super().__init__(*arguments)
        for method in _LEFT_TO_THE_SERVER:
            del self.fm.builtin_features[method]

    def add_request(self, method: str, params: type[Any]) -> None:
        """Have its parameters checked and converted, as those of LSP's requests are."""
        fields: dict[str, Any] = {"id": int | str, "method": str, "jsonrpc": str, "params": params}
        self._own_requests[method] = attrs.make_class(
            f"{params.__name__}Request", {name: attrs.field(type=kind) for name, kind in fields.items()}
        )

    def get_message_type(self, method: str) -> type[Any] | None:
        return self._own_requests.get(method) or super().get_message_type(method)

    def refuse(self, identifier: int | str, error: types.ResponseError) -> None:
        """Answer a request that reached no handler."""
        self._send_response(identifier, error=error)
