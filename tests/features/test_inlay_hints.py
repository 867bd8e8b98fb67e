import pytest
from lsprotocol import types

from tests.features.support import edited, position_of


async def hinted(user, text):
    """The text as it is seen, with each hint in `‹›`."""
    await user.open(text)
    span = types.Range(types.Position(0, 0), position_of(user.text, len(user.text)))
    hints = await user.ask(types.TEXT_DOCUMENT_INLAY_HINT, range=span)
    edits = [types.TextEdit(types.Range(hint.position, hint.position), f"‹{hint.label}›") for hint in reversed(hints)]
    return user.bare(edited(user.text, edits))


@pytest.mark.parametrize(
    "seen",
    [
        "f : !(Qubit -> Bit)‹modality 0 · not reversible›  -- Measures.\nf q = Meas q",
        "c : Circ‹₁›(Unit,\n         Qubit)‹modality 1 · reversible›\nc = boxCirc Init0",
        "c = boxCirc H‹: Circ₂(Qubit, Qubit)›‹modality 2 · controllable›",
        "f (q : Qubit) =‹f : !(Qubit ->_dyn Bool)›‹dynamic›\n  dynlift (Meas q)",
        "n = 1‹: Nat›",
        "double : !(Nat -> Nat)\ndouble n = add n n",
        "f : !(Circ‹_α›(Bit, Bit) -> Circ‹₂›(Bit, Bit) -> Circ‹_α›(Bit, Bit) * Nat)‹modality 2 · controllable›\n"
        "f a b =\n  let d : Circ‹₂›(Qubit * Bit, Qubit * Bit)\n      d = control b\n  in (a, 1)",
        "f : !(Circ‹_α›(Bit, Bit) -> Circ‹_α›(Bit, Bit))‹modality ≤ 2 · controllable at best›\nf c = reverse c",
        "class K a where\n  #NoControl\n  k : Unit -> a\ninstance K Qubit where\n"
        "  k u = Init0 u‹modality 1 · reversible›",
        "faulty : Circ(Qubit, Qubit)\nfaulty = boxCirc Meas",
    ],
)
async def test_what_is_seen(user, seen):
    plain = "".join(part.partition("‹")[0] for part in seen.split("›"))
    assert await hinted(user, plain) == seen


async def test_only_the_range_asked_for(user):
    await user.open("a1 = 1\nb1 = ()\nc1 = True")
    hints = await user.ask(
        types.TEXT_DOCUMENT_INLAY_HINT, range=types.Range(types.Position(2, 0), types.Position(3, 0))
    )
    assert [hint.label for hint in hints] == [": Unit"]


async def test_a_hint_follows_an_edit_to_an_import(user):
    for gate, expected in (("H", "modality 2"), ("\\q -> let _ = Term0 (Init0 ()) in q", "modality 1")):
        await user.open(f"step : !(Qubit -> Qubit)\nstep = {gate}", "step.dpq", footer="")
        assert expected in await hinted(user, 'import "step.dpq"\nc = boxCirc step')
