"""How the command ends."""

from __future__ import annotations

SUCCESS = 0
PROGRAM_FAULT = 1
CALL_FAULT = 2
# As a shell reports the signals.
INTERRUPTED = 130
PIPE_CLOSED = 141


class BadCall(Exception):
    """The command was given something that it cannot use, such as an unreadable file."""
