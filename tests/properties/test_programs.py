"""Soundness and completeness, on generated programs."""

from pathlib import Path
from random import Random

import pytest
from hypothesis import event, given, note
from hypothesis import strategies as st

from pqc_core.project.workspace import Workspace
from pqc_core.syntax.outline import parse_file
from tests.properties.budget import examples, randoms
from tests.properties.generator import HEADER, Generator
from tests.properties.interpreter import Stuck
from tests.properties.runs import behaviour, compiled, interpreted

programs = st.builds(lambda size, random: Generator(random).program(size), st.integers(0, 6), randoms)

WORKSPACE, PATH = Workspace(), Path("/nowhere/generated.dpq")
HEADER_OUTLINE = parse_file(HEADER)
MODALITY_CODES = {"not-boxable", "not-reversible", "not-controllable", "with-computed-inner"}


def checked(text):
    note(text.removeprefix(HEADER))
    WORKSPACE.open(PATH, text)
    return WORKSPACE.module(PATH)


def messages(module):
    return [(each.location.line, each.code, each.message) for each in module.diagnostics]


def spoilt(program, random, in_box):
    """Copies in which one qubit that `main` comes to goes through gates of a low modality."""
    uses = [position for position, (_, type_) in enumerate(program.uses) if type_ == "Qubit"]
    probed, reached = program.text({use: f"(probe {use} {{name}})" for use in uses}), {}
    interpreted(parse_file(probed, HEADER_OUTLINE), program.width, reached.__setitem__)
    chosen = [use for use, boxes in reached.items() if boxes or not in_box]
    for use in random.sample(chosen, min(5, len(chosen))):
        yield program.text({use: f"({random.choice(['renew', 'renew', 'wipe', 'wipe', 'guess'])} {{name}})"})


@examples(60)
@given(programs)
def test_what_the_paper_accepts_is_accepted_at_no_worse_a_modality(program):
    module = checked(program.text())
    assert messages(module) == []
    assert module.query("main").modality >= program.mode


@examples(60)
@given(programs)
def test_compiled_code_agrees_with_the_rules(program):
    module = checked(program.text())
    actual, expected = compiled(module, program.width), interpreted(module.outline, program.width)
    for seed in range(4):
        assert behaviour(actual, seed) == behaviour(expected, seed)


@examples(30)
@given(programs, randoms)
def test_the_inferred_modality_is_never_better_than_that_of_the_gates(program, random):
    for text in (program.text(), *spoilt(program, random, in_box=False)):
        module = checked(text)
        if not module.diagnostics:
            inferred, emitted = module.query("main").modality, compiled(module, program.width).mode
            event(f"inferred {inferred:d}, emitted {emitted}")
            assert inferred <= emitted


@examples(40)
@given(programs, randoms)
def test_no_accepted_reverse_control_or_box_fails(program, random):
    for text in spoilt(program, random, in_box=True):
        module = checked(text)
        if module.diagnostics:
            event("refused")
            assert {each.code for each in module.diagnostics} <= MODALITY_CODES
        else:
            # The interpreter is stuck on any gate that a control would miss.
            event("accepted")
            actual, expected = compiled(module, program.width), interpreted(module.outline, program.width)
            assert behaviour(actual, 0) == behaviour(expected, 0)


MISUSES = {
    "(both {name} {name})": "linear-reused",
    "(let y = {name} in both y {name})": "linear-reused",
    "(both {name} (resume (Delay (\\u -> {name}))))": "linear-reused",
    "(never () : {type})": "linear-unused",
    "(let _ = {name} in (never () : {type}))": "linear-unused",
    "(let y = Wrap {name} in (never () : {type}))": "linear-unused",
    "(if True then {name} else (never () : {type}))": "linear-unused",
    "(feed (MkPipe (\\u -> {name})) ())": "linear-captured",
    "(fst ((never () : {type}), {name}))": "no-instance",
}


@examples(20)
@given(programs, randoms)
def test_copying_or_dropping_a_linear_value_is_refused(program, random):
    for template, code in random.sample(sorted(MISUSES.items()), 5):
        text = program.text({random.randrange(len(program.uses)): template})
        assert [each.code for each in checked(text).diagnostics] == [code]


def test_the_generator_uses_the_whole_language():
    text = "".join(Generator(Random(seed)).program(6).marked for seed in range(30))
    words = "data class instance do case box unbox reverse controlled controlBy withComputed peek forget again via #No"
    assert [word for word in words.split() if word not in text] == []


@pytest.mark.parametrize(
    "circuit",
    [
        "reverse (box Qubit wipe)",
        "box Qubit guess",
        "controlBy Qubit (box Qubit renew)",
        "withComputed (box Qubit wipe) (box Qubit H)",
        "withComputed (box Qubit H) (box Qubit renew)",
    ],
)
def test_the_interpreter_is_stuck_where_the_paper_has_no_rule(circuit):
    with pytest.raises(Stuck):
        interpreted(parse_file(f"{HEADER}main : !(Qubit -> Qubit)\nmain q = let c = {circuit} in q\n"), 1)
