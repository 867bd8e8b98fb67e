import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.features.support import PRELUDE


async def renamed(user, text, new):
    await user.open(text)
    return user.after(await user.at_cursor(types.TEXT_DOCUMENT_RENAME, new_name=new))


@pytest.mark.parametrize(
    ("text", "new", "expected"),
    [
        ("f (‸q : Qubit) = let q = H q in q", "r", "f (r : Qubit) = let q = H r in q"),
        ("f (‸q : Nat) = q", "add", "f (add : Nat) = add"),
        ("n = let ‸x : Nat\n        x = 1 in x", "y", "n = let y : Nat\n        y = 1 in y"),
        ("f : !(Nat -> Nat)\nf n = ‸f n -- f", "g'", "g' : !(Nat -> Nat)\ng' n = g' n -- f"),
        ("f : ! forall ‸a -> a -> a\nf a = a", "t", "f : ! forall t -> t -> t\nf a = a"),
        ("‸f (a b : Nat) = a\nn = 1 `f` 2", "g", "g (a b : Nat) = a\nn = 1 `g` 2"),
        ("infixl 5 %\n(%) (a b : Nat) = a\nn = 1 ‸% 2", "%%", "infixl 5 %%\n(%%) (a b : Nat) = a\nn = 1 %% 2"),
        ("gate ‸G : Qubit -> Qubit : G", "K", "gate K : Qubit -> Qubit : K"),
        ("data C = ‸A1\nf (c : C) = case c of A1 -> A1", "B1", "data C = B1\nf (c : C) = case c of B1 -> B1"),
        (
            "class K a where\n  k : a\ninstance K Nat where\n  ‸k = 1\nn = (k : Nat)",
            "m",
            "class K a where\n  m : a\ninstance K Nat where\n  m = 1\nn = (m : Nat)",
        ),
        # Declarations with errors of their own.
        (
            "‸n = 1\nf : Nt\nf = n\ng = (n, \\n -> n,",
            "m",
            "m = 1\nf : Nt\nf = m\ng = (m, \\n -> n,",
        ),
        # The Prelude has a `one`, and renaming is the way out.
        ("‸one : Nat\none = 1\nn = one", "uno", "uno : Nat\nuno = 1\nn = one"),
        # A block moves with the line that opens it, and only if it must.
        (
            "f (‸q : Qubit) = let a = H q\n                    -- Again.\n                    b = H a\n"
            "                in b",
            "wire",
            "f (wire : Qubit) = let a = H wire\n                       -- Again.\n                       b = H a\n"
            "                   in b",
        ),
        ("‸f (q : Qubit) =\n    H q", "gadget", "gadget (q : Qubit) =\n    H q"),
    ],
)
async def test_each_kind_of_name(user, text, new, expected):
    assert user.bare((await renamed(user, text, new))["main.dpq"]) == expected


async def test_across_open_and_unopened_files(user):
    user.editor.write("base.dpq", PRELUDE + "size = 3\r\nm = {- 😀 -} size\r\n")
    user.editor.write("deep/far.dpq", 'import "open.dpq"\nfar = size\n')
    user.editor.write("stranger.dpq", PRELUDE + "size = 4\nwidth = size\n")
    user.editor.write("open.dpq", 'import "base.dpq"\n')
    await user.open('import "base.dpq"\nunsaved = size\n', "open.dpq", "", "")
    after = await renamed(user, 'import "base.dpq"\nn = ‸size', "width")
    assert user.bare(after.pop("main.dpq")) == 'import "base.dpq"\nn = width'
    assert after == {
        "base.dpq": PRELUDE + "width = 3\r\nm = {- 😀 -} width\r\n",
        "deep/far.dpq": 'import "open.dpq"\nfar = width\n',
        "open.dpq": 'import "base.dpq"\nunsaved = width\n',
    }


async def test_a_file_that_relies_on_what_was_loaded_before_it(user):
    user.editor.write("base.dpq", PRELUDE + "size = 3\n")
    user.editor.write("guest.dpq", "n = size\n")
    after = await renamed(user, 'import "base.dpq"\nimport "guest.dpq"\nm = ‸size', "width")
    assert after["guest.dpq"] == "n = width\n"


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        ("c = boxCirc ‸H", "Had", "`H` belongs to the bundled library"),
        ("c = ‸reverse (boxCirc H)", "back", "`reverse` is built in"),
        ("n = ‸nothing", "m", "`nothing` is not defined"),
        ("n = ‸12", "m", "no name here"),
        ("‸n = 1\nm = 2", "m", r"`m` is already defined \(line 3\)"),
        ("‸n = 1", "add", r"`add` is already defined \(Nat.dpq"),
        ("‸n = 1", "floor", "`floor` is built in"),
        ("‸n = 1\nf (m : Nat) = add m n", "m", r"`n` would be captured by another `m` \(main.dpq, line 3\)"),
        ("f (‸a : Nat) = \\(b : Nat) -> a", "b", "`a` would be captured"),
        ("f (a : Nat) = \\(‸b : Nat) -> a", "a", "`a` would be captured"),
        ("f (‸a : Nat) = add a a", "add", "`add` would be captured"),
        ("f (‸q : Qubit) = do\n  r <- bnot q\n  return r", "bind", "uses whatever is named `bind`"),
        ("‸n = 1", "let", "reserved"),
        ("‸n = 1", "box", "reserved"),
        ("‸n = 1", "N", "lower-case"),
        ("data ‸C = A1", "c", "capital"),
        *(("‸n = 1", new, "not a name") for new in ("", "a b", "1a", "_", "+", "a--b", " a", "?a")),
        *(("infixl 5 ‸%\n(%) (a b : Nat) = a", new, "is an operator") for new in ("f", "->", "--", "*")),
    ],
)
async def test_what_is_refused(user, text, new, reason):
    with pytest.raises(JsonRpcException, match=reason):
        await renamed(user, text, new)


async def test_a_clash_in_a_file_that_only_imports_both(user):
    user.editor.write("other.dpq", PRELUDE + "width = 1\n")
    user.editor.write("both.dpq", 'import "main.dpq"\nimport "other.dpq"\n')
    with pytest.raises(JsonRpcException, match=r"`width` is already defined \(other.dpq, line 2\)"):
        await renamed(user, "‸size = 3", "width")


async def test_a_name_that_syntax_relies_on(user):
    await user.open("data Bool = ‸True | False\nu = if False then () else ()", header="")
    with pytest.raises(JsonRpcException, match="would cause an error"):
        await user.at_cursor(types.TEXT_DOCUMENT_RENAME, new_name="Yes")


async def test_the_refusal_comes_before_the_user_types(user):
    await user.open("f (wi‸re : Qubit) = H wire")
    assert user.marked(await user.at_cursor(types.TEXT_DOCUMENT_PREPARE_RENAME)) == "f («wire» : Qubit) = H wire"
    await user.open("f (wire : Qubit) = ‸H wire")
    with pytest.raises(JsonRpcException, match="bundled library"):
        await user.at_cursor(types.TEXT_DOCUMENT_PREPARE_RENAME)
