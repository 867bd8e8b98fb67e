"""Trees as short text, so that a test can say what it expects in one line."""

from pathlib import Path

from pqc_core.syntax import tree
from pqc_core.syntax.outline import parse_file
from pqc_core.syntax.walk import children

PROGRAMS = sorted((Path(__file__).parents[1] / "conformance").rglob("*.dpq"))


def show(node):
    match node:
        case tree.Name(_, text):
            return text
        case tree.Hole(_, label):
            return label or "□"
        case tree.Unit():
            return "()"
        case tree.Natural(_, value):
            return str(value)
        case tree.Real(_, digits, decimals):
            return f"{digits}e-{decimals}"
        case tree.Operator(name):
            return name.text
        case tree.Parameter(name, annotation):
            return name.text + (f":{show(annotation)}" if annotation else "")
    parts = " ".join(map(show, children(node)))
    if isinstance(node, tree.Apply):
        return f"({parts})"
    label = node.quantifier.name if isinstance(node, tree.Quantified) else type(node).__name__
    return f"{label}[{parts}]"


def only_piece(text):
    (piece,) = parse_file(text).pieces
    return piece


def declaration(text):
    piece = only_piece(text)
    assert piece.problem is None
    return piece.declaration
