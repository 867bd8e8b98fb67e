import pytest
from lsprotocol import types


async def definition(user, text):
    await user.open(text)
    found = await user.at_cursor(types.TEXT_DOCUMENT_DEFINITION)
    return found and user.place(*found)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("n : Nat\nn = 1\nm = ‸n", "main.dpq: «n» : Nat"),
        ("f (q : Qubit) = let q = H ‸q in q", "main.dpq: f («q» : Qubit) = let q = H q in q"),
        ("f (q : Qubit) = let q = H q in q‸", "main.dpq: f (q : Qubit) = let «q» = H q in q"),
        ("f (add : Nat) = ‸add", "main.dpq: f («add» : Nat) = add"),
        ("f : !(Qbit -> Qubit)\nf q = H ‸q", "main.dpq: f «q» = H q"),
        ("m = ‸later\nlater = 1", "main.dpq: «later» = 1"),
        ("data C = A1 | B1\nf (c : C) = case c of ‸B1 -> 1", "main.dpq: data C = A1 | «B1»"),
        ("class K a where\n  k : a\ninstance K Nat where\n  ‸k = 1", "main.dpq: «k» : a"),
        ("c = boxCirc ‸TGate_Inv", "Gates.dpq: gate TGate : Qubit -> Qubit : «TGate_Inv»"),
        ("c = boxCirc ‸$ H", "Basics.dpq: («$») : ! forall a b -> (a -> b) -> a -> b"),
        ('import "lib/alg‸os/QFT.dpq"', "QFT.dpq: «»module QFT where"),
        ('import "nowh‸ere.dpq"', None),
        ("c = ‸reverse (boxCirc H)", None),
        ("f (r : Real 2) = ‸floor r\nfloor = 1", None),
    ],
)
async def test_where_a_name_leads(user, text, expected):
    assert await definition(user, text) == expected


async def test_into_a_file_that_is_not_open(user):
    user.editor.write("parts/one.dpq", 'import "lib/Prelude.dpq"\r\n{- 😀 -}\r\nuno = 1\r\n')
    assert await definition(user, 'import "parts/one.dpq"\nn = ‸uno') == "parts/one.dpq: «uno» = 1"


async def test_onwards_from_inside_the_library(user):
    await user.open("c = ‸boxCirc H")
    [found] = await user.at_cursor(types.TEXT_DOCUMENT_DEFINITION)
    text = user.text_of(found.uri)
    await user.open(text.replace("boxCirc a f = box a f", "boxCirc a f = box a ‸f"), found.uri, "", "")
    [binder] = await user.at_cursor(types.TEXT_DOCUMENT_DEFINITION)
    assert user.marked(binder.range) == "boxCirc a «f» = box a f"
    assert "f : !(a ->_α b)" in (await user.at_cursor(types.TEXT_DOCUMENT_HOVER)).contents.value
