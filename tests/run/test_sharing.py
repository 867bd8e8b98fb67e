"""Equal requests share one circuit, and sharing changes no gate."""

import pytest

from pqc_core.circuit.counts import count
from pqc_core.run import sharing
from tests.run.support import gates, program

RECURSIONS = """
compose : ! {a : Type} -> (Simple a) => Circ(a, a) -> Circ(a, a) -> Circ(a, a)
compose a first second = box a (\\x -> unbox second (unbox first x))

outside : !(Nat -> Circ(Qubit, Qubit))
outside n = case n of
  Z -> box Qubit TGate
  S k -> compose (outside k) (reverse (outside k))

inside : !(Nat -> Qubit -> Qubit)
inside n q = case n of
  Z -> H q
  S k -> iterN 2 (\\q -> unbox (boxCirc (\\x -> inside k x)) q) q
"""


@pytest.mark.parametrize("expression", ["outside 60", "inside 60"])
def test_a_recursion_that_asks_twice_for_each_level_builds_it_once(expression):
    evaluator = program(RECURSIONS, evaluation_seconds=20)
    assert count(evaluator.circuit(expression).circuit).total == 2**60


def test_a_box_in_a_loop_is_one_subcircuit():
    evaluator = program("main (p : Qubit * Qubit) = iterN 50 (\\p -> let (a, b) = p in not_g a b) p")
    assert list(evaluator.circuit("main").circuit.uses.values()) == [50]


@pytest.mark.parametrize("compared", [0, 6, 256])
def test_requests_that_differ_anywhere_are_kept_apart(compared, monkeypatch):
    monkeypatch.setattr(sharing, "_MOST_COMPARED", compared)
    evaluator = program("""
spell : ! forall (n : Nat) -> Vec Bool n -> Qubit -> Qubit
spell word q = case word of
  VNil -> q
  VCons letter rest -> spell rest (if letter then H q else QNot q)
spelt : ! forall (n : Nat) -> Vec Bool n -> Circ(Qubit, Qubit)
spelt word = box Qubit (\\q -> spell word q)
through : !(!(Qubit -> Qubit) -> Qubit -> Qubit)
through f q = unbox (boxCirc f) q
turn : !(Nat -> Qubit -> Qubit)
turn n q = through (\\q -> through (\\q -> iterN n SGate q) q) q
layer (n : Nat) = box (Vec Qubit n) (\\v -> map YGate v)
""")
    words = "\\q -> unbox (spelt [True, True]) (unbox (spelt [True, False]) (unbox (spelt [True]) q))"
    assert gates(evaluator, words) == ["H 0", "H 0", "QNot 0", "H 0", "H 0"]
    turns = "\\q -> through H (through QNot (turn 1 (turn 2 q)))"
    assert gates(evaluator, turns) == ["SGate 0"] * 3 + ["QNot 0", "H 0"]
    assert gates(evaluator, "\\a b -> (unbox (layer 1) a, unbox (layer 2) b)") == ["YGate 0", "YGate 1", "YGate 2"]


NOISY = """
noisy : !(Nat -> Circ(Qubit, Qubit))
noisy n = let _ = Term0 (Init0 ()) in box Qubit H
size : !(Nat -> Nat)
size n = let unused = noisy n in n
first : ! {n : Nat} -> Vec Bool n -> Nat
first n v = n
blank : ! (n : Nat) -> Vec Bool (size n)
blank n = nVec (size n) True
"""


def test_the_gates_applied_on_the_way_to_a_circuit_are_applied_each_time():
    assert gates(program(NOISY), "\\q -> unbox (noisy 1) (unbox (noisy 1) q)").count("Init0 1") == 2


def test_a_call_made_only_for_a_type_does_not_stand_in_for_a_real_one():
    evaluator = program(NOISY + "main (n : Nat) (q : Qubit) = let k = first (blank n) in unbox (noisy n) q")
    assert gates(evaluator, "main 1").count("Init0 1") == 2


def test_a_circuit_that_a_measurement_decides_is_built_again_in_each_shot():
    evaluator = program("""
coin : Bool
coin = dynlift (Meas (H (Init0 ())))
chosen : !(Nat -> Circ(Unit, Qubit))
chosen n = box Unit (\\u -> initQubit coin)
early = chosen 0
late = chosen 0
""")
    shots = evaluator.run("(coin, unbox early (), unbox late ())", seed=0, shots=50)
    assert set(shots) == {"(True, True, True)", "(False, False, False)"}
