import pytest
from lsprotocol import types

from tests.features.support import PRELUDE


async def fixed(user, text, **options):
    """What each fix at the cursor makes of the text. Each is checked afresh."""
    await user.open(text, **options)
    results = {title: user.after(fix.edit)["main.dpq"] for title, fix in (await user.fixes()).items()}
    header, footer = user.header, user.footer
    for result in results.values():
        await user.open(result.removesuffix(footer), header="", footer=footer)
        assert user.own_errors() == []
    return {title: result.removeprefix(header).removesuffix(footer) for title, result in results.items()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("‸m = boxCirc Meas", "m : Circ(Qubit, Bit)\nm = boxCirc Meas"),
        ("-- One.\nn = ‸1", "-- One.\nn : Nat\nn = 1"),
        ("‸f (a b : Qubit) = CNot a b", "f : !(Qubit -> Qubit -> Qubit * Qubit)\nf a b = CNot a b"),
        ("‸f a (Parameter a) . (x : a) = (x, x)", "f : ! forall a -> (Parameter a) => a -> a * a\nf x = (x, x)"),
        ("‸f (n : Nat) = initVec n True", "f : ! (n : Nat) -> Vec Qubit n\nf n = initVec n True"),
        ("infixl 5 %\n(‸%) (a b : Nat) = a", "infixl 5 %\n(%) : !(Nat -> Nat -> Nat)\n(%) a b = a"),
        (
            "‸f (q : Qubit) = let a = H q\n                    b = H a\n                in b",
            "f : !(Qubit -> Qubit)\nf q = let a = H q\n          b = H a\n      in b",
        ),
    ],
)
async def test_the_inferred_signature_is_inserted_without_modalities(user, text, expected):
    assert list((await fixed(user, text)).values()) == [expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f : !(Qubit -> Qubit)\nf q = ‸Tgate (Tgate q)", "f q = TGate (TGate q)"),
        ("f : !(Qubit -> Qubit)\nf qubit = H ‸qbit", "f qubit = H qubit"),
        ("f : !(‸Qbit -> Qubit)\nf q = q", "f : !(Qubit -> Qubit)"),
        ("c : Circ(Qubit, Qubit)\nc = ‸revert (boxCirc H)", "c = reverse (boxCirc H)"),
    ],
)
async def test_a_misspelt_name_is_corrected(user, text, expected):
    title, result = next(iter((await fixed(user, text)).items()))
    assert title.startswith("Change to `")
    assert expected in result


async def test_a_near_name_of_the_wrong_type_is_not_offered(user):
    text = "gadget1 = 1\ngadget2 = H\nf : !(Qubit -> Qubit)\nf q = ‸gadget q"
    assert list(await fixed(user, text)) == ["Change to `gadget2`"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("module M where\n-- H.\nc = box ‸Qubit H", f"module M where\n{PRELUDE}-- H.\nc = box Qubit H"),
        ("-- H.\nc = box ‸Qubit H", f"{PRELUDE}\n-- H.\nc = box Qubit H"),
        (f"{PRELUDE}\nc = ‸qft_circ 3", f'{PRELUDE}import "lib/algos/QFT.dpq"\n\nc = qft_circ 3'),
        ("u = (\\x -> x) ‸$ ()", f"{PRELUDE}\nu = (\\x -> x) $ ()"),
        (
            "control = ()\nc = box ‸Qubit (\\q -> q)",
            'import "lib/Basics.dpq"\n\ncontrol = ()\nc = box Qubit (\\q -> q)',
        ),
    ],
)
async def test_a_missing_import_is_added(user, text, expected):
    results = await fixed(user, text, header="")
    assert [result for title, result in results.items() if title.startswith("Import")] == [expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f : ‸Qubit -> Qubit\nf q = H q", "f : !(Qubit -> Qubit)"),
        ("f : (‸Qubit -> Qubit)\nf q = H q", "f : !(Qubit -> Qubit)"),
        ("f : ‸forall a -> a -> a\nf x = x", "f : ! forall a -> a -> a"),
        ("f : ‸(n : Nat) -> Vec Qubit n\nf n = initVec n True", "f : ! (n : Nat) -> Vec Qubit n"),
        ("‸f = \\(q : Qubit) -> H q", "f : !(Qubit -> Qubit)"),
        ("f : !((Qubit -> Qubit) -> Qubit -> Qubit)\nf g q = g (‸g q)", "f : !(!(Qubit -> Qubit) -> Qubit -> Qubit)"),
        (
            "f : !((Qubit -> Qubit) -> (Qubit -> Qubit) -> Qubit -> Qubit * Circ(Qubit, Qubit))\n"
            "f g h q = (g q, boxCirc ‸h)",
            "f : !((Qubit -> Qubit) -> !(Qubit -> Qubit) -> Qubit -> Qubit * Circ(Qubit, Qubit))",
        ),
        ("f (g : Qubit -> Qubit) = boxCirc ‸g", "f (g : !(Qubit -> Qubit)) = boxCirc g"),
    ],
)
async def test_a_missing_bang_is_added(user, text, expected):
    assert (await fixed(user, text))["Add the missing `!`"].partition("\n")[0] == expected


@pytest.mark.parametrize(
    "text",
    [
        "q : ‸Qubit\nq = Init0 ()",
        "f : !(Qubit -> Qubit * Qubit)\nf q = (q, ‸q)",
        "f : ‸Qubit -> Qubit\nf q = Meas q",
        "‸n = add 1 ()",
        "n : Nat\n‸n = 1",
        "n =\n  ‸1",
        # The caller's function is linear, so it could no longer be passed.
        "f : !((Qubit -> Qubit) -> Qubit -> Qubit)\nf g q = g (‸g q)\nh (g : Qubit -> Qubit) (q : Qubit) = f g q",
    ],
)
async def test_nothing_is_offered_unless_the_result_checks(user, text):
    assert await fixed(user, text) == {}


async def test_trying_fixes_leaves_the_document_as_it_was(user):
    await user.open("f : !(Qubit -> Qubit)\nf q = ‸Tgate q")
    assert await user.fixes()
    assert await user.at_cursor(types.TEXT_DOCUMENT_HOVER) is None


async def test_a_hole_reports_the_type_wanted_and_the_unused_qubits(user):
    await user.open("f : !(Qubit -> Qubit -> Qubit -> Qubit * Qubit * Bit)\nf a b c = let a = H a in (a, ?second, _)")
    assert [(user.marked(each.range)[-20:], each.code, each.message) for each in user.own_errors()] == [
        (
            "in (a, «?second», _)",
            "hole",
            "this hole wants a value of type `Qubit`\nstill unused: `b : Qubit`, `c : Qubit`",
        ),
        (
            "in (a, ?second, «_»)",
            "hole",
            "this hole wants a value of type `Bit`\nstill unused: `b : Qubit`, `c : Qubit`",
        ),
    ]
