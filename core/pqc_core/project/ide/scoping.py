"""Which binder each name means, read from the tree alone.

The checker knows this too, but it gives a declaration up at a faulty signature. A rename must not.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import NamedTuple

from pqc_core.check.checker import declared_names
from pqc_core.syntax import declarations, tree
from pqc_core.syntax.operators import BUILTIN_FIXITIES
from pqc_core.syntax.parser import Parsed
from pqc_core.syntax.scanner import Scanner
from pqc_core.syntax.tree import Span
from pqc_core.syntax.walk import Node, children


class Role(Enum):
    USE = auto()
    DECLARATION = auto()  # of a global
    EQUATION = auto()  # the name before `=`, under a signature or in an instance
    PARAMETER = auto()
    PATTERN = auto()


class Mention(NamedTuple):
    """A name as it is written. A global has no `binder`, and a binder is its own."""

    span: Span
    text: str
    binder: Span | None
    role: Role = Role.USE


def mentions_in(parsed: Parsed) -> list[Mention]:
    """In the order of the text. A word that a syntax error kept out of the tree is taken for a use."""
    found = _Resolver(parsed).found
    if parsed.problem is not None and not isinstance(parsed.declaration, declarations.Header | declarations.Import):
        binders: dict[str, Span] = {}
        for span, text in _words(parsed.text):
            if found.setdefault(span, Mention(span, text, binders.get(text))).binder == span:
                binders[text] = span
    # The parser's repairs invent names, which nobody wrote.
    return sorted(each for each in found.values() if each.text and parsed.text[slice(*each.span)] == each.text)


def locals_at(parsed: Parsed, offset: int) -> dict[str, Span]:
    """The binders that are in scope at the name or hole at an offset, or else at the last one before it."""
    return _Resolver(parsed, offset).seen


def _words(text: str) -> Iterator[tuple[Span, str]]:
    for token in Scanner(text).tokens(0, 0):
        if token.type == "BACKTICKED":
            word = token.text.strip("` ")
            start = token.start + token.text.index(word)
            yield (start, start + len(word)), word
        elif token.type == "OPERATOR" or (token.type == "ATOM" and token.text[:1].isalpha()):
            yield token.span, token.text


class _Resolver:
    def __init__(self, parsed: Parsed, watched: int = -1) -> None:
        self.found: dict[Span, Mention] = {}
        self.seen: dict[str, Span] = {}
        self._scope: dict[str, Span] = {}
        self._watched = watched
        self._nearest = -1
        written = parsed.declaration
        self._declaration(written)
        for name in declared_names(written):
            self._note(name, None, Role.DECLARATION)

    def _note(self, name: tree.Name, binder: Span | None, role: Role = Role.USE) -> None:
        self.found[name.span] = Mention(name.span, name.text, binder, role)

    def _watch(self, span: Span) -> None:
        if self._nearest < span[0] <= self._watched:
            self._nearest, self.seen = span[0], dict(self._scope)

    @contextmanager
    def _inner(self) -> Iterator[None]:
        outer, self._scope = self._scope, dict(self._scope)
        yield
        self._scope = outer

    def _bind(self, name: tree.Name, role: Role) -> None:
        self._watch(name.span)
        self._note(name, name.span, role)
        if name.text != "_":
            self._scope[name.text] = name.span

    def _in_turn(self, nodes: Iterable[Node]) -> None:
        """Each sees what those before it bind. The names of one group share an annotation, which does not see them."""
        annotation = None
        for node in nodes:
            if isinstance(node, tree.Parameter | declarations.Field):
                if node.annotation is not annotation and (annotation := node.annotation) is not None:
                    self._visit(annotation)
                if node.name is not None:
                    self._bind(node.name, Role.PARAMETER)
            else:
                self._visit(node)

    def _pattern(self, pattern: tree.Pattern) -> None:
        if isinstance(pattern, tree.ConstructorPattern):
            self._visit(pattern.constructor)
        for name in (pattern,) if isinstance(pattern, tree.Name) else pattern.names:
            self._bind(name, Role.PATTERN)

    def _declaration(self, written: declarations.Declaration) -> None:
        match written:
            case declarations.Header():
                pass
            case declarations.InferredDefinition():
                self._in_turn(written.irrelevant)
                erased = set(self._scope.values())
                self._in_turn(written.parameters)
                self._scope = {name: binder for name, binder in self._scope.items() if binder not in erased}
                self._visit(written.body)
            case declarations.Instance():
                with self._inner():
                    self._in_turn((*written.parameters, *written.context, written.head))
                self._in_turn(written.methods)
            case declarations.Data():
                self._in_turn((*written.parameters, *written.context, *written.constructors))
            case declarations.Simple():
                with self._inner():
                    self._in_turn(tree.Parameter(name, None) for name in written.parameters)
                self._in_turn((written.kind, *written.clauses))
            case _:
                self._in_turn(children(written))

    def _visit(self, node: Node) -> None:
        match node:
            case tree.Name():
                self._watch(node.span)
                self._note(node, self._scope.get(node.text))
            case tree.Hole():
                self._watch(node.span)
            case tree.Operator():
                if node.name.text not in BUILTIN_FIXITIES:
                    self._visit(node.name)
            case tree.Binding() | tree.Action():
                self._visit(node.value)
                if node.pattern is not None:
                    self._pattern(node.pattern)
                if isinstance(node, tree.Binding) and node.repeated is not None:
                    self._note(node.repeated, node.pattern.span, Role.PATTERN)
            case tree.Lambda() | tree.Let() | tree.Do() | tree.Quantified() | declarations.Constructor():
                with self._inner():
                    self._in_turn(children(node))
            case tree.Branch():
                with self._inner():
                    self._pattern(node.pattern)
                    self._visit(node.body)
            case declarations.Equation():
                self._note(node.name, None, Role.EQUATION)
                with self._inner():
                    self._in_turn((*(tree.Parameter(name, None) for name in node.parameters), node.body))
            case declarations.SimpleClause():
                self._visit(node.family)
                with self._inner():
                    for pattern in node.patterns:
                        self._pattern(pattern)
                    self._visit(node.constructor)
            case declarations.MethodSignature():
                self._visit(node.annotation)
            case _:
                for child in children(node):
                    self._visit(child)
