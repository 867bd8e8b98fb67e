import pytest
from lsprotocol import types

from tests.features.support import PRELUDE, edited


async def offered(user, text, trigger=None, **options):
    """By label, in the order in which they are shown."""
    await user.open(text, **options)
    context = trigger and types.CompletionContext(types.CompletionTriggerKind.TriggerCharacter, trigger)
    user.answer = await user.at_cursor(types.TEXT_DOCUMENT_COMPLETION, context=context)
    return (
        {item.label: item for item in sorted(user.answer.items, key=lambda item: item.sort_text)} if user.answer else {}
    )


async def test_locals_globals_and_keywords_come_with_their_types(user):
    items = await offered(user, "mine = boxCirc Meas\nf : !(Qubit -> Nat -> Qubit)\nf q n = ‸\nlater = 1")
    assert [(label, item.detail) for label, item in items.items()][:4] == [
        ("n", "Nat"),
        ("q", "Qubit"),
        ("f", "!(Qubit -> Nat -> Qubit)"),
        ("mine", "Circ₀(Qubit, Bit)"),
    ]
    assert items["CNot"].detail == "!(Qubit -> Qubit -> Qubit * Qubit)"
    assert {"let", "case", "withComputed", "control", "VCons"} <= items.keys()
    assert not {"later", "import"} & items.keys()
    assert not user.answer.is_incomplete


@pytest.mark.parametrize(
    "body",
    [
        "let anc = Init0 () in CNot an‸",
        "let anc = Init0 () in CNot (H ‸",
        "\n  let anc = Init0 ()\n      (a, b) = CNot ‸",
        "\n  let anc = Init0 ()\n      (a, b) = CNot ‸\n  in (a, b)",
        "\n  let anc = Init0 ()\n      ‸",
        "\n  let anc = Init0 ()\n  in ‸",
        "\n  let anc = Init0 ()\n  in if True then ‸",
        "\n  let anc = unknown q\n      anc = Init0 ()\n  in [q, ‸",
        "case [q] of\n  VCons anc rest -> ‸",
        "let g = \\(anc : Qubit) -> ‸",
    ],
)
async def test_inside_a_half_typed_declaration(user, body):
    items = await offered(user, f"f : !(Qubit -> Qubit * Qubit)\nf q = {body}\n\ng : Nat\ng = 1")
    assert items["anc"].detail == "Qubit"


@pytest.mark.parametrize(
    ("text", "present", "absent"),
    [
        ("f (q : Qubit) = let r = H ‸ in r", "q", "r"),
        ("f (q : Qubit) = (let r = H q in r, ‸)", "q", "r"),
        ("f (v : Vec Nat 1) = case v of\n  VCons x xs -> x\n  VNil -> ‸", "v", "xs"),
        ("f : !(Qbit -> Qubit)\nf wire = H w‸", "wire", None),
        ("f (q : Qubit) = q\n‸", "data", "q"),
        ("f (q : Qubit) = q\ninst‸", "instance", None),
        ("f : ! forall (size : Nat) -> Vec Qubit ‸", "size", None),
        ("#No‸\ngate G : Qubit -> Qubit", "#NoControl", "not"),
        ("c = wC‸", "withComputed", "H"),
    ],
)
async def test_only_what_is_in_scope(user, text, present, absent):
    items = await offered(user, text)
    assert present in items
    assert absent not in items


async def test_a_qubit_that_is_used_up_says_so_and_comes_late(user):
    items = await offered(user, "f (qa qb : Qubit) = (H qb, q‸)")
    assert next(iter(items)) == "qa"
    assert items["qb"].detail == "Qubit  (already used)"


@pytest.mark.parametrize(
    ("text", "first"), [("f : !(Qu‸", "Qubit"), ("c = box Q‸", "Qubit"), ("c = box Qubit Q‸", "QNot")]
)
async def test_types_come_first_where_a_type_goes(user, text, first):
    assert next(iter(await offered(user, text))) == first


@pytest.mark.parametrize("text", ["-- see H‸", "n = 1 -- ‸", "{- a\n {- b -}\n ‸ -}", "n = 1‸", "n = ?ho‸"])
async def test_nothing_in_a_comment_a_number_or_a_hole(user, text):
    assert await offered(user, text) == {}


async def test_a_division_sign_opens_no_list(user):
    assert await offered(user, "r = 1.0 /‸", trigger="/") == {}


async def test_a_primed_name_is_replaced_whole(user):
    items = await offered(user, "f (x'1 : Nat) = x'‸")
    assert user.bare(edited(user.text, [items["x'1"].text_edit])) == "f (x'1 : Nat) = x'1"


async def test_an_item_is_resolved_to_its_documentation(user):
    user.editor.write("parts.dpq", PRELUDE + "-- Starts a qubit.\nfresh = boxCirc Init0")
    items = await offered(user, 'import "parts.dpq"\nc = fre‸')
    resolved = await user.editor.request(types.COMPLETION_ITEM_RESOLVE, items["fresh"])
    assert resolved.documentation.value == "Modality 1: it can be reversed, but not controlled.\n\nStarts a qubit."


@pytest.mark.parametrize(
    ("line", "label", "result"),
    [
        ('import "‸"', "lib/Prelude.dpq", 'import "lib/Prelude.dpq"'),
        ('import "lib/al‸', "lib/algos/QFT.dpq", 'import "lib/algos/QFT.dpq"'),
        ("import ‸", "near.dpq", 'import "near.dpq"'),
        ('import "‸', "parts/", 'import "parts/'),
        ('import "parts/‸old.dpq"', "parts/far.pqc", 'import "parts/far.pqc"'),
    ],
)
async def test_import_paths(user, line, label, result):
    for name in ("main.dpq", "near.dpq", "notes.txt", "parts/far.pqc"):
        user.editor.write(name, "")
    items = await offered(user, line)
    assert user.bare(edited(user.text, [items[label].text_edit])) == result
    assert not {"main.dpq", "notes.txt", "H"} & items.keys()


async def test_a_long_file_gives_the_nearest_names_and_more_on_typing(user):
    program = "".join(f"name{number} = ()\n" for number in range(300))
    items = await offered(user, program + "u = na‸")
    assert user.answer.is_incomplete
    assert next(iter(items)) == "name299"
    assert "name1" not in items
    assert next(iter(await offered(user, program + "u = name1‸"))) == "name1"
