from pathlib import Path

import pytest

from pqc_core.circuit.walk import Walk
from pqc_core.project.evaluation import Evaluator
from pqc_core.stack import with_deep_stack
from tests.check.support import module_of
from tests.features.support import PRELUDE, ROOT

PARTS = """
spread : !(Qubit -> Qubit * Qubit)
spread q = CNot (Init0 ()) q
gather = unbox (reverse (boxCirc spread))
twist : !(Qubit * Qubit -> Qubit * Qubit)
twist pair = let (a, b) = pair in (TGate a, b)
"""

CASES = {}
for case in Path(__file__).with_name("with_computed.txt").read_text().split("\n== ")[1:]:
    title, _, rest = case.partition("\n")
    program, _, expected = rest.partition("\n-->")
    CASES[title] = program, expected.strip()


def meaning(text):
    """The history of each wire that comes out or ends: equal for two circuits that differ only in the order of
    gates on separate wires."""
    module = module_of(text, header="")
    circuit = with_deep_stack(lambda: Evaluator(module, module.limits).circuit("byHand").circuit)
    walk, lines, gates = Walk(circuit), dict(enumerate(range(len(circuit.inputs)))), []
    for each in walk:
        inputs = [lines[line] for line in (*each.wires[: len(each.gate.inputs)], *each.controls)]
        gates.append(hash((each.gate.name, repr(each.parameters), *inputs)))
        lines.update((line, hash((gates[-1], end))) for end, line in enumerate((*each.wires, *each.controls)))
    return sorted(gates), [lines[line] for line in walk.outputs]


async def rewrite(user):
    """The text of each file after the fix, if it is offered."""
    [error] = user.own_errors()
    assert error.code == "not-controllable"
    offered = [fix for title, fix in (await user.fixes(error.range)).items() if "withComputed" in title]
    assert all(list(fix.diagnostics) == [error] and fix.is_preferred for fix in offered)
    return user.after(offered[0].edit) if offered else None


def demand(program):
    wires = module_of(PARTS + program).query("byHand").type_text.partition("(")[2].partition(",")[0]
    return f"\nguarded : Circ(Qubit * ({wires}), Qubit * ({wires}))\nguarded = control byHand\n"


@pytest.mark.parametrize("title", CASES)
async def test_the_rewrite_checks_and_has_the_same_gates(user, title):
    program, expected = CASES[title]
    await user.open(program, header=PRELUDE + PARTS, footer=demand(program) + "\nfaulty = (1,\n")
    user.footer = "\nfaulty = (1,\n"
    rewritten = await rewrite(user)
    if expected == "no fix":
        assert rewritten is None
        return
    text = rewritten["main.dpq"]
    assert text.removeprefix(PRELUDE + PARTS).partition("\nguarded :")[0] == expected
    assert meaning(text) == meaning(user.text)
    assert [each.code for each in await user.editor.change("main.dpq", text)] == ["syntax"]


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("examples/ccz.dpq", "main = control ccz", "main = control byHand"),
        ("tests/conformance/paper/ccz_seven_t.dpq", "", ""),
    ],
)
async def test_the_ccz(user, path, old, new):
    await user.open((ROOT / path).read_text().replace(old, new), header="")
    text = (await rewrite(user))["main.dpq"]
    assert "\nbyHand = withComputed (boxCirc spread) (boxCirc " in text
    assert meaning(text) == meaning(user.text)


async def test_the_definition_may_be_in_a_file_that_is_not_open_and_has_crlf(user):
    program, expected = CASES["gate by gate"]
    user.editor.write("parts.dpq", (PRELUDE + program).replace("\n", "\r\n"))
    await user.open('import "parts.dpq"' + demand(program))
    assert await rewrite(user) == {"parts.dpq": (PRELUDE + expected).replace("\n", "\r\n")}


@pytest.mark.parametrize("title", ["nested calls", "a wire that joins in the middle"])
async def test_without_the_prelude_it_uses_box(user, title):
    program = CASES[title][0]
    wires = "Qubit * Qubit" if "pair" in program else "Qubit"
    text = (PARTS + program).replace("boxCirc", "box Qubit")
    text += f"\nguarded (x : {wires}) (c : Qubit) = controlled byHand x c\n"
    await user.open(text, header='import "lib/Gates.dpq"\n')
    rewritten = (await rewrite(user))["main.dpq"]
    assert (
        "box (Qubit * Qubit"
        in rewritten.partition("byHand =")[2].partition("withComputed" if wires != "Qubit" else "\n")[0]
    )
    assert meaning(rewritten) == meaning(user.text)
