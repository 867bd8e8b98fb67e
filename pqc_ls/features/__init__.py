"""The language features, one to a module."""

from __future__ import annotations

from pqc_ls.features import definition, fixes, hover
from pqc_ls.server import Server


def register(server: Server) -> None:
    """Join each feature to the server."""
    for feature in (definition, fixes, hover):
        feature.register(server)
