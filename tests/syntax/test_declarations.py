import pytest

from pqc_core.syntax.declarations import Associativity, Fixity
from pqc_core.syntax.outline import doc_comment, parse_file
from pqc_core.syntax.source import Source
from tests.syntax.support import PROGRAMS, declaration, show


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("module M where", "Header[M]"),
        ("object W", "Object[W]"),
        ("gate H : Q -> Q", "Gate[H Q Q]"),
        ("gate G (n : N) -> (R n) B : A -> B -> C * D : G'", "Gate[G n:N (R n) B A B Product[C D] G']"),
        ("gate G Nat\n  : A -> A\n  : G", "Gate[G Nat A A G]"),
        ("data Void", "Data[Void]"),
        (
            "data (C a) => T a (n : N) = K F (l m : N)\n| L",
            "Data[T (C a) a n:N Constructor[K Field[F] Field[l N] Field[m N]] Constructor[L]]",
        ),
        (
            "simple V a : N -> Type where\n  V a Z = Nil\n  V a (S n) = Cons a (V a n)",
            "Simple[V a Arrow[N Type] SimpleClause[V a ConstructorPattern[Z] Constructor[Nil]] "
            "SimpleClause[V a ConstructorPattern[S n] Constructor[Cons Field[a] Field[(V a n)]]]]",
        ),
        ("class C a", "Class[C a]"),
        (
            "class C a where\n  #NoBox, #NoControl\n  m : A\n  (<>) : B",
            "Class[C a MethodSignature[m #NoBox #NoControl A] MethodSignature[<> B]]",
        ),
        (
            "instance forall a -> (C a) => C (L a) where\n  m x = x\n  (<>) = y",
            "Instance[a (C a) (C (L a)) Equation[m x x] Equation[<> y]]",
        ),
        ("(+) : T\n(+) a _ = a", "Definition[+ T Equation[+ a _ a]]"),
        ("#Clifford\nf : A\n-> B\n\n-- why\nf x =\nx", "Definition[f Arrow[A B] Equation[f x x]]"),
        ("f : T\n f = a", "Definition[f T Equation[f a]]"),
        ("f = do\na\nb", "InferredDefinition[f Do[Action[a] b]]"),
        ("f =\nlet\nx : T\nx = a\nin x", "InferredDefinition[f Let[Binding[x Annotated[a T] x] x]]"),
        ("f a (C a) . (x y : A) (D a) = e", "InferredDefinition[f a (C a) x:A y:A (D a) e]"),
    ],
)
def test_forms(text, expected):
    parsed = declaration(text)
    assert show(parsed) == expected
    assert parsed.span == (0, len(text))


def test_what_the_short_form_does_not_show():
    assert declaration(r'import "a\\b\x41.dpq"').path == "a\\bA.dpq"
    assert declaration("infixr 30 $").fixity == Fixity(Associativity.RIGHT, 30)
    assert declaration("gate G : A -> A").controllable
    assert not declaration("#NoControl\ngate G : A -> A").controllable
    irrelevant = declaration("f a . (x : a) = x").irrelevant
    assert list(map(show, irrelevant)) == ["a"]


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("", []),
        ("-- nothing\n{- at all -}\n", []),
        ("\ufeffa = 1\nb = 2", ["a = 1", "b = 2"]),
        ("-- first\nmodule M where a = 1 -- one\n", ["module M where", "a = 1"]),
        ("module M where\n  f : T\n  f = a\n  g = b", ["module M where", "f : T\n  f = a", "g = b"]),
        ('a = 1\rimport "b"\r\nc = 2', ["a = 1", 'import "b"', "c = 2"]),
        ("a = 1\n{-\nb = 2\n-}\nc = 3", ["a = 1", "c = 3"]),
        (
            "class C a where\n  m : T\n#NoControl\ngate G : A -> A",
            ["class C a where\n  m : T", "#NoControl\ngate G : A -> A"],
        ),
    ],
)
def test_splitting(text, pieces):
    outline = parse_file(text)
    assert [piece.text for piece in outline.pieces] == pieces
    assert outline.starts == [text.index(piece) for piece in pieces]
    assert not any(piece.problem for piece in outline.pieces)


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_conformance_programs_have_syntax_errors_only_where_marked(path):
    source = Source(path.read_text(encoding="utf-8"))
    outline = parse_file(source.text)
    assert outline.pieces
    for start, piece in zip(outline.starts, outline.pieces, strict=True):
        if piece.problem:
            line, _ = source.position(start + piece.problem.span[0])
            assert "--! error syntax" in source.line_text(line)


@pytest.mark.parametrize(
    ("above", "expected"),
    [
        ("", ""),
        ("-- One.\n--\n--   two\n", "One.\n\n  two"),
        ("\ufeff-- | One.\r\n-- Two.\r\n", "One.\nTwo."),
        ("-- Far.\n\n-- Near.\n", "Near."),
        ("-- Far.\n\n", ""),
        ("a = 1 -- of a\n", ""),
        ("a = 1 {- of a -}\n", ""),
        ("----------\n", ""),
        ("{- One {- and -}\n   two. -}\n", "One {- and -}\ntwo."),
    ],
)
def test_doc_comment(above, expected):
    assert doc_comment(above + "f = 1", len(above)) == expected
