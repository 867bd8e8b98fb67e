"""The server put together from its parts, and run."""

from __future__ import annotations

import asyncio

from pqc_ls import features, synchronization, transport
from pqc_ls.server import Server


def build() -> Server:
    server = Server()
    synchronization.register(server)
    features.register(server)
    return server


def run() -> int:
    """Serve on standard input and output, and give the exit status."""
    return asyncio.run(transport.serve(build(), *transport.claim_standard_streams()))
