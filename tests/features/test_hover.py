import pytest
from lsprotocol import types

from tests.features.support import PRELUDE, Asker
from tests.server.editor import Editor, capabilities, started

SPREAD = """
-- Leaves a copy in a new qubit.
spread : !(Qubit -> Qubit * Qubit)
spread q = CNot (Init0 ()) q
"""


async def hover(user, text, **options):
    await user.open(text, **options)
    answer = await user.at_cursor(types.TEXT_DOCUMENT_HOVER)
    return answer and answer.contents.value


async def test_a_global_has_its_type_its_modality_in_words_and_its_comment(user):
    assert await hover(user, SPREAD + "c = boxCirc spr‸ead") == (
        "```dpq\nspread : !(Qubit ->₁ Qubit * Qubit)\n```\n\n"
        "Modality 1: it can be reversed, but not controlled.\n\n"
        "Leaves a copy in a new qubit."
    )
    assert user.marked((await user.at_cursor(types.TEXT_DOCUMENT_HOVER)).range) == "c = boxCirc «spread»"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("‸m = boxCirc Meas", ["m : Circ₀(Qubit, Bit)", "neither reversed nor controlled"]),
        ("t = boxCirc TGate‸", ["TGate : !(Qubit -> Qubit)", "inverse is `TGate_Inv`", "is the T gate"]),
        ("c = ‸reverse (boxCirc H)", ["where α ≥ 1", "The adjoint of a circuit."]),
        ("c = boxCirc ‸$ H", ["($) :", "`infixr 30`"]),
        ("n = 1 `a‸dd` 2", ["add : !(Nat -> Nat -> Nat)"]),
        ("f (q : Qubit) = dynlift (Meas q)\ng = ‸f", ["Qubit ->_dyn Bool", "Dynamic"]),
        ("v : ‸Vec Nat 0\nv = []", ["simple Vec a : Nat -> Type where\n  Vec a Z = VNil"]),
        ("-- Colours.\ndata C = R1\n  -- Green.\n  | G\nc = ‸G", ["G : C", "constructor of `C`", "Green."]),
        ("-- Colours.\ndata C = R1 | G\nc = ‸G", ["Colours."]),
        ("class K a where\n  -- Starts.\n  #NoControl\n  ‸k : a -> a", ["method of the class `K`", "Starts."]),
        ("f (q : Qubit) = H ‸q", ["q : Qubit", "Linear"]),
        ("f (q : Qubit) = let c = boxCirc Meas in unbox ‸c q", ["c : Circ₀(Qubit, Bit)", "Modality 0"]),
        ("f (a b : Circ(Qubit, Qubit)) = (a, ‸b)", ["b : Circ_β(Qubit, Qubit)", "what the caller passes"]),
        ("f : ! forall (n : Nat) -> Vec Qubit ‸n -> Vec Qubit n\nf v = v", ["n : Nat", "Erased"]),
        ("f : !(Qubit -> WithGarbage Qubit)\nf q = do\n  ‸r <- bnot q\n  return r", ["r : Qubit"]),
        ("simple P ‸a : Type where\n  P a = MkP a a", ["a : Type"]),
        ("f : !(Qubit -> Qubit -> Qubit * Qubit)\nf a b = (a, ‸?rest)", ["?rest : Qubit", "Alive here: `b : Qubit`."]),
        ("-- 😀\nf (é : Qubit) = {- 😀😀 -} H ‸é", ["é : Qubit"]),
    ],
)
async def test_each_kind_of_name(user, text, expected):
    shown = await hover(user, text)
    assert [part for part in expected if part not in shown] == []


async def test_a_classical_function_is_not_said_to_be_controllable(user):
    assert "Modality" not in await hover(user, "n = ‸add 1 2")


async def test_a_let_binder_lists_the_linear_values_alive_there(user):
    text = """
    f : !(Qubit -> Qubit -> Nat -> Qubit * Bit * Qubit)
    f a b n =
      let ancilla = Init0 ()
          ‸m = Meas a
          (ancilla, b) = CNot ancilla b
      in (ancilla, m, b)
    """
    assert (await hover(user, text)).endswith("Alive after this binding: `b : Qubit`, `ancilla : Qubit`, `m : Bit`.")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f : !(Qubit -> Qubit)\nf q = let r = H q in nothing ‸r", "r : Qubit"),
        ("f : !(Qubit -> Qubit)\nf q = let r = H q in CNot (‸r", "r : Qubit"),
        ("f : !(Qubit -> Qbit)\nf q = ‸H q", "H : !(Qubit -> Qubit)"),
        ("f : !(Qubit -> Qbit)\nf q = H ‸q", "A local variable"),
        ("f : !(Qubit -> Qubit)\nf q = (q, q)\ng = ‸f", "f : !(Qubit -> Qubit)\n```\n\nAn error in it"),
    ],
)
async def test_inside_a_faulty_declaration(user, text, expected):
    assert expected in await hover(user, text)


@pytest.mark.parametrize("text", ["n = 1 -- ‸add", "n = ‸12", "n = ‸nothing", "n = l‸et m = 1 in m", "n = 1\n\n‸\n"])
async def test_nothing_is_said_of_what_is_no_name(user, text):
    assert await hover(user, text) is None


async def test_across_an_import_whose_buffer_is_unsaved(user):
    user.editor.write("spread.dpq", PRELUDE + SPREAD)
    text = 'import "spread.dpq"\nc = boxCirc ‸spread'
    assert "Leaves a copy" in await hover(user, text)
    await user.open(SPREAD.replace("Init0 ()", "Init1 ()").replace("a copy", "the opposite"), "spread.dpq")
    assert "Leaves the opposite" in await hover(user, text)


async def test_a_comment_stays_text(user):
    shown = await hover(user, "-- ![x](http://a) <b> `a<b` *c*\n-- # d\n‸n = 1")
    assert shown.endswith("!\\[x\\](http://a) \\<b\\> `a<b` \\*c\\*  \n\\# d")


async def test_a_client_without_markdown_gets_plain_text(tmp_path):
    wishes = capabilities()
    wishes.text_document.hover.content_format = [types.MarkupKind.PlainText]
    async with started(tmp_path, wishes) as client:
        assert await hover(Asker(Editor(client, tmp_path)), "-- a*b\n‸n = 1") == "n : Nat\n\na*b"
