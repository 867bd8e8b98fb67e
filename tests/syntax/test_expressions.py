import pytest

from pqc_core.syntax.declarations import Associativity, Fixity
from pqc_core.syntax.operators import associate
from pqc_core.syntax.parser import parse_expression
from pqc_core.syntax.problems import SyntaxProblem
from pqc_core.syntax.walk import descendants
from tests.syntax.support import show

FIXITIES = {
    "+": Fixity(Associativity.LEFT, 10),
    "@": Fixity(Associativity.LEFT, 9),
    "==": Fixity(Associativity.NONE, 12),
    "|": Fixity(Associativity.LEFT, 13),
    "$": Fixity(Associativity.RIGHT, 30),
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f q'' oracle'_2 (g x) ()", "(f q'' oracle'_2 (g x) ())"),
        ("f 12 007 0x1f 0o17 0.250 -4 -0.5", "(f 12 7 31 15 250e-3 -4e-0 -5e-1)"),
        ("n-1", "(n -1e-0)"),
        ("n - 1", "Chain[n - 1]"),
        ("a +-- b", "Chain[a +-- b]"),
        ("a --> b", "a"),
        ("f {- a {- b -} c -} x", "(f x)"),
        ("f _ ?goal", "(f _ ?goal)"),
        ("a?b", "Chain[a ? b]"),
        ("(+) a (|)", "(+ a |)"),
        ("(+ 1)", "(+ 1)"),
        ("(a, b, c)", "Tuple[a b c]"),
        ("f [] [a, b] [| g x |]", "(f Vector[] Vector[a b] Idiom[(g x)])"),
        ("λx _ -> x", "Lambda[x _ x]"),
        ("\\(x y : A) (z : B) -> x", "Lambda[x:A y:A z:B x]"),
        ("a `f` b", "(f a b)"),
        ("A * B * C -> D -> E", "Arrow[Product[Product[A B] C] Arrow[D E]]"),
        ("! A -> B", "Arrow[Bang[A] B]"),
        ("!Vec a n * B", "Product[Bang[(Vec a n)] B]"),
        ("! forall a (n : N) -> A -> B", "Bang[FORALL[a n:N Arrow[A B]]]"),
        ("! (n : N) -> A -> B", "Bang[EXPLICIT[n:N Arrow[A B]]]"),
        ("! {a b : T} -> A", "Bang[IMPLICIT[a:T b:T A]]"),
        ("! (C a, D b) => A -> B", "Bang[Qualified[(C a) (D b) Arrow[A B]]]"),
        ("() => A", "Qualified[A]"),
        ("A -> (n : N) * B * C", "Arrow[A PAIR[n:N Product[B C]]]"),
        ("(f : A -> B) -> C", "EXPLICIT[f:Arrow[A B] C]"),
        ("(x : a + b) -> C", "EXPLICIT[x:Chain[a + b] C]"),
        ("(x : A)", "Annotated[x A]"),
        ("f (x : A) -> B", "Arrow[(f Annotated[x A]) B]"),
        ("(a `f` b : A) -> B", "Arrow[Annotated[(f a b) A] B]"),
        ("Circ(A * B, Unit)", "Circ[Product[A B] Unit]"),
        ("f $ \\x -> x + y", "Chain[f $ Lambda[x Chain[x + y]]]"),
        ("if a then if b then c else d else e", "If[a If[b c d] e]"),
        ("let (a, _) = p in a", "Let[Binding[TuplePattern[a _] p] a]"),
        ("let (K a) = p in a", "Let[Binding[ConstructorPattern[K a] p] a]"),
        ("let x : T\n    x = e in x", "Let[Binding[x Annotated[e T] x] x]"),
        ("f\u00a0x", "(f x)"),
    ],
)
def test_forms(text, expected):
    assert show(parse_expression(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("let a = f x\n         y\n    b = z\n    in b", "Let[Binding[a (f x y)] Binding[b z] b]"),
        ("  let r = q\n      s =\nH r\n  in let t = s in\nt", "Let[Binding[r q] Binding[s (H r)] Let[Binding[t s] t]]"),
        ("let\ta = x\n        b = y\n  \tc = z in c", "Let[Binding[a x] Binding[b y] Binding[c z] c]"),
        ("let a = x\r    b = y\r\n    c = z in c", "Let[Binding[a x] Binding[b y] Binding[c z] c]"),
        ("let a = x {-\n -} b = y in b", "Let[Binding[a x] Binding[b y] b]"),
        ("do a\n   + b\n   c", "Do[Action[Chain[a + b]] c]"),
        ("do y\n   z $\n f a\n   g b", "Do[Action[y] Chain[z $ (f a g b)]]"),
        ("do let a = x\n       b = y\n   c", "Do[LetStatement[Binding[a x] Binding[b y]] c]"),
        ("do let a = x\n   in a\n   c", "Do[Action[Let[Binding[a x] a]] c]"),
        ("    do a\n       do\n b\n c", "Do[Action[a] Do[Action[b] c]]"),
        ("f (do a\n      b) c", "(f Do[Action[a] b] c)"),
        ("(do a, b)", "Tuple[Do[a] b]"),
        ("do if a\n   then b\n   else c\n   d", "Do[Action[If[a b c]] d]"),
        ("let a =\n  3\n    b = y in b", "Let[Binding[a 3] Binding[b y] b]"),
        ("let x : T\n  x = e\n    y = x in y", "Let[Binding[x Annotated[e T] x] Binding[y x] y]"),
        ("forall a\nb -> T", "FORALL[a b T]"),
        (
            "case x of\n A -> case y of\n        B -> b\n C -> c",
            "Case[x Branch[ConstructorPattern[A] Case[y Branch[ConstructorPattern[B] b]]] "
            "Branch[ConstructorPattern[C] c]]",
        ),
    ],
)
def test_layout(text, expected):
    assert show(parse_expression(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b @ c + d", "(+ (+ a (@ b c)) d)"),
        ("f $ g $ x : T", "($ f ($ g Annotated[x T]))"),
        ("a | b == !c * d", "(| a (== b Product[Bang[c] d]))"),
    ],
)
def test_a_smaller_level_binds_tighter(text, expected):
    assert show(associate(parse_expression(text), FIXITIES.get)) == expected


@pytest.mark.parametrize(
    ("text", "span", "words"),
    [
        ("a == b == c", (7, 9), "does not associate"),
        ("a + b -> c", (6, 8), "same level"),
        ("a % b", (2, 3), "no fixity"),
        ("a->!b", (1, 4), "put a space after `->`"),
        ("a :: T", (2, 4), "older dialect"),
    ],
)
def test_chains_that_cannot_be_grouped(text, span, words):
    with pytest.raises(SyntaxProblem, match=words) as raised:
        associate(parse_expression(text), FIXITIES.get)
    assert raised.value.span == span


def test_a_span_covers_the_brackets_of_its_parts_but_not_its_own():
    text = "((f (a)) + (b))"
    grouped = associate(parse_expression(text), FIXITIES.get)
    assert [text[slice(*node.span)] for node in descendants(grouped)] == ["(f (a)) + (b)", "+", "f (a)", "f", "a", "b"]


@pytest.mark.parametrize("text", ["", "  -- nothing", "f (", "f x =", "data", "a\ndata T", "a\nb"])
def test_what_is_no_expression_is_refused(text):
    with pytest.raises(SyntaxProblem):
        parse_expression(text)


def test_branches_and_their_bodies_may_lie_to_the_left_of_case():
    drifted = parse_expression("f $ case x of\n  A -> a\n  B ->\n b")
    assert show(drifted) == "Chain[f $ Case[x Branch[ConstructorPattern[A] a] Branch[ConstructorPattern[B] b]]]"
