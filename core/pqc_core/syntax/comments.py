"""Comments as documentation."""

from __future__ import annotations

import re
import textwrap

from pqc_core.syntax.source import start_of_line


def doc_comment(text: str, start: int) -> str:
    """The comment on the lines directly above the declaration at `start`, without its markers."""
    position = start_of_line(text, start)
    if text[position:start].strip():
        return ""
    found: list[str] = []
    while position > 0:
        end = position - (2 if text.endswith("\r\n", 0, position) else 1)
        position = start_of_line(text, end)
        line = text[position:end].lstrip("\ufeff").strip()
        if not line.startswith("--"):
            if not found and line.endswith("-}"):
                return _block_comment(text, end)
            break
        found.append(re.sub(r"^-+(?: ?\|(?= |$))?", "", line))
    return textwrap.dedent("\n".join(reversed(found))).strip()


def _block_comment(text: str, end: int) -> str:
    """The words of the block comment that closes last before `end`, if it has its lines to itself."""
    closer = opener = inner = text.rfind("-}", 0, end)
    depth = 1
    while depth and (opener := text.rfind("{-", 0, inner)) >= 0:
        depth += text.count("-}", opener + 2, inner) - 1
        inner = opener
    if depth or text[start_of_line(text, opener) : opener].lstrip("\ufeff").strip():
        return ""
    first, *rest = re.split(r"\r\n?|\n", text[opener + 2 : closer])
    return (re.sub(r"^ ?\|(?= |$)", "", first).strip() + "\n" + textwrap.dedent("\n".join(rest))).strip()
