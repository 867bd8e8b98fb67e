import pytest
from lsprotocol import types


async def signature(user, text):
    """The label, with the active parameter in `«»`."""
    await user.open(text)
    user.answer = await user.at_cursor(types.TEXT_DOCUMENT_SIGNATURE_HELP)
    if user.answer is None:
        return None
    [found] = user.answer.signatures
    start, end = found.parameters[user.answer.active_parameter].label
    return f"{found.label[:start]}«{found.label[start:end]}»{found.label[end:]}"


FIRST, SECOND = "CNot : !(«Qubit» -> Qubit -> Qubit * Qubit)", "CNot : !(Qubit -> «Qubit» -> Qubit * Qubit)"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("CNot ‸", FIRST),
        ("CNot a‸", FIRST),
        ("CNot ‸a b", FIRST),
        ("CNot a ‸", SECOND),
        ("CNot (H a) ‸", SECOND),
        ("CNot a (‸)", SECOND),
        ("CNot a $ ‸", SECOND),
        ("let (a, b) = CNot a ‸", SECOND),
        ("CNot a (Meas ‸", "Meas : !(«Qubit» ->₀ Bit)"),
        ("CNot a (H‸ b)", SECOND),
        ("CNot a b ‸", None),
        ("CNot‸", None),
        ("CNot a -- ‸", None),
        ("map (\\q -> let r = q in ‸", None),
        ("let g = \\(q : Qubit) (n : Nat) -> q in g a ‸", "g : Qubit -> «Nat» -> Qubit"),
        ("map H ‸", "map : ! forall a b (n : Nat) -> !(a ->_α b) -> «Vec a n» ->_α Vec b n"),
        ("initVec ‸", "initVec : ! «(n : Nat)» -> Bool ->₁ Vec Qubit n"),
        ("boxCirc ‸", "boxCirc : ! {a : Type} -> forall b -> (Simple a, Simple b) => «!(a ->_α b)» -> Circ_α(a, b)"),
        ("unbox c ‸", "unbox : forall a b -> (Simple a, Simple b) => Circ_α(a, b) -> !(«a» ->_α b)"),
    ],
)
async def test_the_active_parameter(user, body, expected):
    assert await signature(user, f"f : !(Qubit -> Qubit -> Qubit * Qubit)\nf a b = {body}") == expected


async def test_each_name_of_a_group_is_a_parameter(user):
    assert "(a «b» c d : Type)" in await signature(user, "f = with_computed Qubit ‸")


async def test_it_has_the_comment_and_the_names_of_the_parameters(user):
    await signature(user, "-- Picks.\npick (count spare : Nat) = count\nn = pick 1 ‸")
    [found] = user.answer.signatures
    assert (found.documentation.value, [each.documentation for each in found.parameters]) == (
        "Picks.",
        ["count", "spare"],
    )
