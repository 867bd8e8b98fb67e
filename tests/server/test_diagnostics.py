PRELUDE = 'module A where\nimport "lib/Prelude.dpq"\n'


async def test_an_error_appears_and_clears(editor):
    (error,) = await editor.open("a.dpq", PRELUDE + "f : !(Qubit -> Qubit)\nf q = Hadamard q\n")
    assert (error.code, error.range.start.line, error.range.start.character) == ("unknown-name", 3, 6)
    assert await editor.change("a.dpq", "", (3, 7), (3, 14)) == []
