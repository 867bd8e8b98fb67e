"""Asking the parser and the checker about a place, by putting a hole there."""

from __future__ import annotations

from dataclasses import dataclass

from pqc_core.check import terms
from pqc_core.project.ide.edits import column
from pqc_core.project.ide.variables import Variables, subterms
from pqc_core.project.module import Declared
from pqc_core.syntax.outline import parse_file
from pqc_core.syntax.parser import Parsed


@dataclass(frozen=True, slots=True)
class Probe:
    """A declaration with a hole in it. The spans before the hole are those of the original."""

    parsed: Parsed
    variables: Variables
    offset: int

    def hole(self) -> tuple[terms.Term, terms.Hole] | None:
        """The body that it is in, and the hole; nothing if no expression goes there, or the checker stopped short."""
        for body in self.variables.index.bodies:
            for term in subterms(body):
                if isinstance(term, terms.Hole) and term.span == (self.offset, self.offset + 1):
                    return body, term
        return None


def probe(declared: Declared, start: int, end: int) -> Probe | None:
    """A hole in place of the text between two offsets of the file. Nothing if it falls outside the declaration."""
    module = declared.module
    text, offset = module.source.text, start - declared.start
    after = text[end : declared.start + len(declared.parsed.text)]
    before = " " * column(module.source, declared.start) + text[declared.start : start]
    hole = "_ " if after[:1].isalnum() else "_"
    pieces = parse_file(before + hole + after, None, module.limits.nesting).pieces
    if not pieces or len(pieces[0].text) <= offset:
        return None
    return Probe(pieces[0], Variables(declared, declared.recheck(pieces[0]).index), offset)
