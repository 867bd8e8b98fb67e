from lsprotocol import types

from tests.features.support import PRELUDE


async def references(user, text, with_declaration=True):
    await user.open(text)
    found = await user.at_cursor(types.TEXT_DOCUMENT_REFERENCES, context=types.ReferenceContext(with_declaration))
    return [user.place(each) for each in found]


async def test_a_local_is_told_from_those_that_hide_it(user):
    assert await references(user, "f (q : Qubit) = let ‸q = H q\n                    q = H q in q") == [
        "main.dpq: f (q : Qubit) = let «q» = H q",
        "main.dpq: q = H «q» in q",
    ]


async def test_a_global_is_found_in_files_that_are_not_open(user):
    user.editor.write("base.dpq", PRELUDE + "size : Nat\nsize = 3\n")
    user.editor.write("deep/user.dpq", 'import "base.dpq"\nbroken : Nt\nbroken = size\nhidden (size : Nat) = size\n')
    user.editor.write("stranger.dpq", PRELUDE + "size = 4\nn = size\n")
    text = 'import "base.dpq"\nn = ‸size -- size'
    uses = ["deep/user.dpq: broken = «size»", "main.dpq: n = «size» -- size"]
    assert await references(user, text) == ["base.dpq: «size» : Nat", "base.dpq: «size» = 3", *uses]
    assert await references(user, text, with_declaration=False) == uses


async def test_of_the_library_only_the_declaration_is_listed(user):
    assert sorted(await references(user, "c = boxCirc ‸TGate")) == [
        "Gates.dpq: gate «TGate» : Qubit -> Qubit : TGate_Inv",
        "main.dpq: c = boxCirc «TGate»",
    ]


async def test_highlights_tell_binders_from_uses(user):
    await user.open("size : Nat\nsize = 3\nn = add ‸size (size")
    found = await user.at_cursor(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    assert [(user.marked(each.range), each.kind) for each in found] == [
        ("«size» : Nat", types.DocumentHighlightKind.Write),
        ("«size» = 3", types.DocumentHighlightKind.Write),
        ("n = add «size» (size", types.DocumentHighlightKind.Read),
        ("n = add size («size»", types.DocumentHighlightKind.Read),
    ]
