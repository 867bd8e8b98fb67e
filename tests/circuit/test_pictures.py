import random
import re
from textwrap import dedent
from xml.etree import ElementTree

import pytest

from pqc_core.circuit.builder import Builder
from pqc_core.circuit.draw import draw_svg, draw_text
from pqc_core.circuit.draw.geometry import cells
from pqc_core.circuit.draw.svg import stylesheet
from pqc_core.circuit.gates import declare_gate
from tests.circuit.random_circuits import irreversible
from tests.circuit.samples import CNOT, MEAS, Q1, H, T, X, box, ccz, controlled, qft, teleport, tower


def elements(picture, kind=None):
    every = ElementTree.fromstring(picture.text).iter()
    return [element for element in every if kind is None or kind in element.get("class", "").split()]


def sources(picture, element):
    return [picture.sites[int(index)] for index in element.get("data-source").split()]


def drawing(text):
    return dedent(text).strip("\n")


def test_teleportation_as_text():
    assert draw_text(teleport()).text == drawing("""
        psi ───────────────●────┤H├───┤Meas╞═══●═══╣
                           │                   ║
              |0⟩──┤H├──●──⊕──┤Meas╞═════●═════╬═══╣
                        │                ║     ║
              |0⟩───────⊕───────────────┤X├───┤Z├─────
    """)


def test_a_controlled_permutation_as_ascii():
    turn = box("a b c", (X, 0), (T.inverse, 1), outputs=[1, 2, 0])
    assert draw_text(controlled(turn), ascii_only=True).text == drawing("""
        ctrl --*----*---*--*-- ctrl
               |    |   |  |
           a --@----|---x--|-- a
                    |   |  |
           b -----[T*]--x--x-- b
                           |
           c --------------x-- c
    """)


def test_outputs_cross_into_their_order():
    assert draw_text(box("a b", (MEAS, 1), outputs=[1, 0])).text == drawing("""
        a ────────────╮ ╔═ b
                    ╔═╪═╝
        b ──┤Meas╞══╝ │ ╭─ a
                      ╰─╯
    """)


@pytest.mark.parametrize("width", [30, 60, 80])
@pytest.mark.parametrize("ascii_only", [False, True])
def test_wrapping_keeps_to_the_width_and_loses_nothing(width, ascii_only):
    for circuit in controlled(ccz()), qft(7), irreversible(random.Random(width), 40):
        whole, wrapped = (draw_text(circuit, limit, ascii_only).text for limit in (None, width))
        assert max(map(len, wrapped.splitlines())) <= width
        assert wrapped.isascii() == ascii_only
        for symbol in "●⊕○╳┤├@*[]":
            assert wrapped.count(symbol) == whole.count(symbol)


def test_every_page_names_the_wires():
    pages = draw_text(box("left right", *[(CNOT, 0, 1)] * 30), width=40).text.split("\n\n")
    assert len(pages) > 1
    assert all(page.startswith(" left") and "\nright" in page for page in pages)


def test_wide_and_combining_letters_stay_lined_up():
    lines = draw_text(box("量子 e\u0301", (CNOT, 0, 1))).text.splitlines()
    assert {sum(map(cells, re.split("[⊕│●]", line)[0])) for line in lines} == {7}
    assert draw_text(box("量", (H, 0)), ascii_only=True).text.startswith("\\u91cf --[H]")


def test_text_explains_its_shading_and_points_at_marked_gates():
    assert draw_text(ccz(), ascii_only=True).notes == ("Control does not reach the gates shaded with .",)
    first, second = draw_text(box(1, (H, 0), (T, 0), name="f"), marked=[("f", 1)]).text.splitlines()
    assert first.index("T") == second.index("▲")


def test_the_svg_for_the_panel_has_no_style_and_only_classes_that_the_stylesheet_knows():
    picture = draw_svg(box(100, (controlled(ccz()), 0, 1, 2, 3), (tower(qft(2), 3, 10), 5, 4), (teleport(), 0)))
    assert {element.tag.split("}")[1] for element in elements(picture)} == {
        *("svg", "g", "title", "rect", "path", "circle", "text")
    }
    assert not any("style" in element.attrib for element in elements(picture))
    used = {name for element in elements(picture) for name in element.get("class", "").split()}
    assert used - set(re.findall(r"\.([a-z-]+)", stylesheet())) == {"shielded", "unfolded"}


def test_a_standalone_svg_carries_its_style_and_its_notes():
    picture = draw_svg(qft(40), standalone=True)
    assert "stroke: #1f2328" in picture.text and "var(" not in picture.text and "data-" not in picture.text
    assert picture.notes == ("820 gates are folded into 9 boxes.",)
    assert picture.notes[0] in [element.text for element in elements(picture)]


def test_gates_lead_to_their_own_site_first_and_take_the_keyboard():
    picture = draw_svg(box(1, (box(1, (H, 0), (T, 0), name="inner"), 0), (H, 0), name="outer"))
    gates = elements(picture, "gate")
    assert [sources(picture, gate) for gate in gates] == [
        [("inner", 0), ("outer", 0)],
        [("inner", 1), ("outer", 0)],
        [("outer", 1)],
    ]
    assert [(gate.get("tabindex"), gate[0].text) for gate in gates] == [("0", "H"), ("0", "TGate"), ("0", "H")]


def test_the_gate_to_blame_is_marked_or_else_the_box_that_hides_it():
    assert [gate[0].text for gate in elements(draw_svg(ccz(), marked=[("layer", 3)]), "marked")] == ["TGate_Inv"]
    [folded] = elements(draw_svg(ccz(), {"/layer:0": False}, marked=[("layer", 3)]), "marked")
    assert (folded.get("data-fold"), folded.get("aria-expanded")) == ("/layer:0", "false")


def test_an_unfolded_box_can_be_folded_again():
    handles = elements(draw_svg(qft(40), {"/part 2:0": True}), "unfolded")
    assert [(handle.get("data-fold"), handle.get("aria-expanded")) for handle in handles] == [("/part 2:0", "true")]


def test_dots_and_targets_lie_on_the_wires_with_the_right_names():
    picture = draw_svg(box("a b c d", (CNOT, 3, 1)))
    rows = {int(name.get("y")) - 5: name.text for name in elements(picture, "name")}
    assert [rows[int(elements(picture, kind)[0].get("cy"))] for kind in ("hollow", "dot")] == ["d", "b"]


@pytest.mark.parametrize("standalone", [False, True])
def test_names_stay_mere_text(standalone):
    name = "<b a='1'>&\"]]>\x1b\ud800"
    builder = Builder(Q1)
    builder.label(0, name)
    gate = declare_gate(name, Q1, Q1, parameters=1)
    builder.call(box(1, (gate, name, 0), (gate, name, 0), name=name), [0])
    builder.apply(H, [0])
    circuit = builder.finish([0], name)
    picture = draw_svg(circuit, standalone=standalone)
    assert {element.text for element in elements(picture, "name")} == {"<b a='1'>&\"]]>\ufffd\ufffd"}
    assert not any(element.tag.endswith("}b") for element in elements(picture))
    assert all(line.isprintable() for line in draw_text(circuit).text.splitlines())


def test_an_empty_circuit_is_still_a_picture():
    assert draw_text(box(0)).text == ""
    assert int(elements(draw_svg(box(0), standalone=True))[0].get("width")) > 100
    assert draw_text(box("a")).text == "a ─── a"
