"""What the client says that it can do."""

from __future__ import annotations

from typing import Any

from pqc_ls.project import Project


def capability(project: Project, path: str) -> Any:
    """The value at a dotted path, such as `text_document.hover.content_format`, or `None`."""
    value: object = project.capabilities
    for field in path.split("."):
        value = value and getattr(value, field)
    return value
