"""The names that can go at the cursor, the likeliest first."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from pqc_core.check.classification import is_kind
from pqc_core.check.printing import show
from pqc_core.check.values import FAULTY
from pqc_core.project.ide.comments import is_in_comment
from pqc_core.project.ide.descriptions import type_text
from pqc_core.project.ide.edits import column
from pqc_core.project.ide.matching import best_matches
from pqc_core.project.ide.names import mentions_of
from pqc_core.project.ide.probing import Probe, probe
from pqc_core.project.ide.scoping import locals_at
from pqc_core.project.ide.sorts import Sort, sort_of
from pqc_core.project.ide.variables import Variables
from pqc_core.project.module import Declared, Module
from pqc_core.syntax import declarations
from pqc_core.syntax.source import start_of_line
from pqc_core.syntax.tokens import DECLARATION_KEYWORDS, KEYWORD_TYPES, PRAGMAS, is_operator

# Of the file's own globals, and again of the imported ones. The whole Prelude fits.
_MOST_OWN = 100
_MOST_IMPORTED = 500
# Past this, checking a declaration again for the sake of a better order would be felt.
_LONGEST_PROBED = 5_000

_WORD_BACKWARDS = re.compile(r"(?:(?!λ)[\w'])*#?")
_WORD = re.compile(r"[\w']*")
_TYPES = (Sort.TYPE, Sort.TYPE_VARIABLE, Sort.CLASS)
_DECLARE_TYPES = (declarations.Data, declarations.Simple, declarations.Class, declarations.Gate)


class Candidate(NamedTuple):
    text: str
    sort: Sort
    type: str = ""
    is_used_up: bool = False  # it is linear, and has had its one use
    inserted: str | None = None  # if that is more than the text


class Completion(NamedTuple):
    """The candidates replace the text from `start` to `end`. If it `is_partial`, more letters may bring others."""

    start: int
    end: int
    candidates: list[Candidate]
    is_partial: bool = False


def complete(module: Module, offset: int) -> Completion | None:
    text, declared = module.source.text, module.declaration_at(offset)
    typed = _matched(_WORD_BACKWARDS, text[start_of_line(text, offset) : offset][::-1])[::-1]
    start = offset - len(typed)
    is_name = not typed[:1].isdigit() and not typed.startswith("_") and text[start - 1 : start] != "?"
    if not is_name or is_in_comment(text, declared.start if declared else 0, offset):
        return None
    if typed.startswith("#"):
        return Completion(start, offset, [Candidate(each, Sort.KEYWORD) for each in best_matches(typed, PRAGMAS)])

    # A word that opens a declaration sees only those above it.
    opens = declared is None or (_opens_line(text, start) and start == declared.start)
    asked = None
    if declared and not opens and len(declared.parsed.text) <= _LONGEST_PROBED:
        asked = probe(declared, start, offset + len(_matched(_WORD, text[offset : offset + 200])))
        opens = asked is None and column(module.source, start) <= column(module.source, declared.start)
    nearby = {each.text: each for each in _locals(declared, asked, start)} if declared and not opens else {}
    last = -1 if declared is None else declared.position - (start == declared.start)
    own = [name for checked in module.results.checked[: last + 1][::-1] for name in checked.provides if " " not in name]
    groups = best_matches(typed, own), best_matches(typed, (key for key in module.results.imported if " " not in key))
    scope = declared.scope() if declared else module.scope()
    found = [nearby[name] for name in best_matches(typed, nearby)]
    for name in dict.fromkeys((*groups[0][:_MOST_OWN], *groups[1][:_MOST_IMPORTED])):
        if name not in nearby and (entity := scope.entity(name)):
            found.append(Candidate(name, sort_of(entity), type_text(module, entity)))
    words = DECLARATION_KEYWORDS if opens else [word for word in KEYWORD_TYPES if word not in DECLARATION_KEYWORDS]
    found += [Candidate(word, Sort.TYPE if word == "Circ" else Sort.KEYWORD) for word in best_matches(typed, words)]
    wants_type = _wants_type(asked)

    def rank(candidate: Candidate) -> tuple[bool, ...]:
        fits = candidate.sort is Sort.KEYWORD if opens else (candidate.sort in _TYPES) == wants_type
        begins_alike = candidate.text.lower().startswith(typed.lower())
        return candidate.text != typed, not begins_alike, is_operator(candidate.text), candidate.is_used_up, not fits

    is_partial = len(groups[0]) > _MOST_OWN or len(groups[1]) > _MOST_IMPORTED
    return Completion(start, offset, sorted(found, key=rank), is_partial)


def _matched(pattern: re.Pattern[str], text: str) -> str:
    found = pattern.match(text)
    return found[0] if found else ""


def _opens_line(text: str, offset: int) -> bool:
    return not text[start_of_line(text, offset) : offset].strip()


def _locals(declared: Declared, asked: Probe | None, start: int) -> Iterator[Candidate]:
    """The innermost first."""
    offset = start - declared.start
    parsed, variables = (asked.parsed, asked.variables) if asked else (declared.parsed, Variables(declared))
    if isinstance(parsed.declaration, declarations.Unreadable):
        words = (each.text for each in reversed(mentions_of(declared)) if each.span[1] < offset)
        yield from (
            Candidate(word, Sort.VARIABLE) for word in words if word[0].islower() and not variables.scope.entity(word)
        )
        return
    hole = asked and asked.hole()
    alive = set(variables.alive(*hole)) if hole else None
    for name, binder in sorted(locals_at(parsed, offset).items(), key=lambda local: local[1], reverse=True):
        variable = variables.at(binder)
        if variable is None or variable.type is FAULTY:
            yield Candidate(name, Sort.VARIABLE)
        else:
            is_used_up = alive is not None and variable not in alive and variables.is_linear(variable)
            sort = Sort.TYPE_VARIABLE if variable.is_type else Sort.VARIABLE
            yield Candidate(name, sort, show(variable.type, variables.scope), is_used_up)


def _wants_type(asked: Probe | None) -> bool:
    if asked is None:
        return False
    match written := asked.parsed.declaration:
        case declarations.Definition() if asked.offset < written.signature.span[1]:
            return True
        case declarations.Instance() if not written.methods or asked.offset < written.methods[0].span[0]:
            return True
    hole = asked.hole()
    return is_kind(hole[1].type) if hole else isinstance(written, _DECLARE_TYPES)
