"""The one name space that a file's imports share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING

from pqc_core.check.builtins import built_ins
from pqc_core.check.entities import Entity
from pqc_core.check.scope import Meaning
from pqc_core.project.incremental import overlay

if TYPE_CHECKING:
    from pqc_core.project.module import Module


def in_loading_order(imports: Sequence[Module]) -> list[Module]:
    """Depth first, each file once."""
    found: dict[object, Module] = {}
    for direct in imports:
        for module in direct.loaded:
            found.setdefault(module.path, module)
    return list(found.values())


def imported_by(imports: Sequence[Module]) -> dict[str, Meaning]:
    """The built-ins and all that the imports provide. Of two entities with one name, the first stays."""
    own: dict[str, Meaning] = {}
    for module in in_loading_order(imports):
        for key, providers in module.results.providers.items():
            if not _is_whole(own.get(key)):
                for provider in providers:
                    own[key] = overlay(own.get(key), provider.provides[key])
    return {**built_ins(), **own}


def _is_whole(meaning: Meaning) -> bool:
    """Whether it is an entity, and more than the name of a broken declaration."""
    return isinstance(meaning, Entity) and type(meaning) is not Entity


def clashes(imports: Sequence[Module]) -> Iterator[tuple[int, str, Module, Module]]:
    """For each import that brings a name a second time: its position, the name, and the two files that have it."""
    owners: dict[str, Module] = {}
    for position, direct in enumerate(imports):
        inner = {module.path for module in direct.loaded}
        found = []
        for module in direct.loaded:
            for key, providers in module.results.providers.items():
                if _is_whole(providers[-1].provides[key]):
                    first = owners.setdefault(key, module)
                    if first.path not in inner:
                        found.append((position, key, first, module))
        if found:
            # The order of a table depends on the edits that led to it.
            yield min(found, key=itemgetter(1))
