"""Messages on standard input and output.

pygls's own loop leaves a request with bad parameters unanswered, and cannot stop while it waits for input.
"""

from __future__ import annotations

import asyncio
import json
import logging
import os
import sys
import threading
from collections.abc import Iterator
from typing import BinaryIO

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.io_ import StdoutWriter

from pqc_ls.server import Server

_log = logging.getLogger(__name__)


def claim_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keep them for the protocol alone, so that no stray `print` and no child process can disturb it."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(sys.stderr.fileno(), 1)
    return incoming, outgoing


async def serve(server: Server, incoming: BinaryIO, outgoing: BinaryIO) -> int:
    """Handle messages until the client says `exit` or goes away. Gives the exit status."""
    loop = asyncio.get_running_loop()
    bodies: asyncio.Queue[bytes | None] = asyncio.Queue()

    def read() -> None:
        try:
            for body in _bodies(incoming):
                loop.call_soon_threadsafe(bodies.put_nowait, body)
        finally:
            loop.call_soon_threadsafe(bodies.put_nowait, None)

    async def stop_with_editor() -> None:
        await server.editor_has_gone.wait()
        bodies.put_nowait(None)

    server.protocol.set_writer(StdoutWriter(outgoing))
    threading.Thread(target=read, name="pqc-reader", daemon=True).start()
    server.in_background(stop_with_editor())
    status = 1
    while (body := await bodies.get()) is not None:
        message = _decoded(body)
        if message.get("method") == types.EXIT:
            break
        if message.get("method") == types.SHUTDOWN:
            status = 0
        if message:
            _dispatch(server, message)
        # Let a request take its snapshot before the next edit replaces it.
        await asyncio.sleep(0)
    return status


def _bodies(stream: BinaryIO) -> Iterator[bytes]:
    length = None
    while line := stream.readline():
        name, _, value = line.partition(b":")
        if name.lower().endswith(b"content-length") and value.strip().isdigit():
            length = int(value)
        elif length is not None and not line.strip():
            yield stream.read(length)
            length = None


def _decoded(body: bytes) -> dict[str, object]:
    try:
        message = json.loads(body.decode("utf-8", "replace"))
    except ValueError:
        message = None
    if isinstance(message, dict) and "jsonrpc" in message and isinstance(message.get("method", ""), str):
        return message
    _log.warning("Ignoring a message that is not JSON-RPC: %r", body[:100])
    return {}


def _dispatch(server: Server, message: dict[str, object]) -> None:
    try:
        structured = server.protocol.structure_message(message)
    except JsonRpcException as error:
        if "method" in message and isinstance(identifier := message.get("id"), int | str):
            server.protocol.refuse(identifier, error.to_response_error())
    else:
        server.protocol.handle_message(structured)
