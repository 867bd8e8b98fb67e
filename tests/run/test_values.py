"""What programs compute, and how it is printed."""

import pytest

from tests.run.support import program, value


@pytest.mark.parametrize(
    "expression",
    [
        "12",
        "True",
        "()",
        "(1, False)",
        "(1, 2, 3)",
        "(1, (2, 3))",
        "((), ())",
        "[True, False]",
        "[[1], [2]]",
        "[(1, ()), (2, ())]",
        "Just 3",
        "Just (Just (1, 2))",
        "Just [1]",
        "Just ()",
        "Cons 1 (Cons 2 Nil)",
        "(Just 1, 2)",
        "-0.250",
        "VZ [1] 2 [3]",
    ],
)
def test_a_value_prints_as_its_source(expression):
    assert value(program(), expression) == expression


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("([] : Vec Nat 0)", "[]"),
        ("((Nothing : Maybe Nat), 1)", "(Nothing, 1)"),
        ("exponential 10 5000", "1" + "0" * 5000),
        ("not", "<function>"),
        ("qft_circ 2", "<circuit: 2 wires in, 2 out>"),
        ("addZ 3", "refl"),
        ("(3, Init1 (), [Meas (Init0 ())])", "(3, True, [False])"),
        ("box Unit (\\u -> (Init1 u, Init0 u))", "(True, False)"),
    ],
    ids=lambda text: text[:30],
)
def test_other_values(expression, printed):
    assert value(program(), expression) == printed


def test_stored_dictionaries_are_usable_and_not_printed():
    evaluator = program("""
data (Num a, Parameter a) => Sum a = Terms a a
total : ! forall a -> Sum a -> a
total s = let Terms x y = s in x + y
""")
    assert (value(evaluator, "Terms 1 2"), value(evaluator, "total (Terms 1 2)")) == ("Terms 1 2", "3")


def test_functions_take_too_few_or_too_many_arguments():
    evaluator = program("""
digits : !(Nat -> Nat -> Nat -> Nat)
digits a b c = a @ 100 + b @ 10 + c
pick : !(Bool -> Nat -> Nat -> Nat)
pick b = if b then digits 1 else \\x y -> y
main = (map (\\f -> f 3) [digits 1 2, pick True 5, pick False 5], map S [1], zipWith (\\f x -> f x) [VCons 1] [[2]])
""")
    assert value(evaluator) == "([123, 153, 3], [2], [[1, 2]])"


def test_a_closure_made_in_a_loop_keeps_the_values_of_its_turn():
    evaluator = program("""
collect : !(Nat -> Nat -> List (Unit -> Nat) -> List (Unit -> Nat))
collect a b found = case a of
                      Z -> found
                      S k -> collect b k (Cons (\\u -> a) found)
main = mapL (\\f -> f ()) (collect 2 7 Nil)
""")
    assert value(evaluator) == "Cons 6 (Cons 1 (Cons 7 (Cons 2 Nil)))"


def test_the_first_of_repeated_branches_is_taken():
    evaluator = program("""
data Colour = Red | Green | Blue
rank : !(Colour -> Nat)
rank c = S (case c of
              Green -> 1
              Green -> 2
              Red -> 3
              Blue -> 4
              Red -> 5)
""")
    assert value(evaluator, "map rank [Red, Green, Blue]") == "[4, 2, 5]"


def test_names_of_the_program_mean_nothing_to_python():
    evaluator = program("""
data None = Exception Nat
emit : !(Nat -> Nat -> Nat)
emit def captured = let v0 = def
                        g0 = \\(fresh : Nat) -> fresh + v0
                    in g0 captured
""")
    assert value(evaluator, "Exception (emit 1 2)") == "Exception 3"


def test_a_program_may_declare_the_basics_itself():
    evaluator = program(
        """
data Bool = False | True
data Nat = Z | S Nat
add : !(Nat -> Nat -> Bool)
add n m = case n of
            Z -> True
            S k -> False
""",
        imported=None,
    )
    assert value(evaluator, "(add 0 1, add 2 0, S 2)") == "(True, False, 3)"


def test_a_proof_is_not_run():
    assert value(program(), "subst (\\n -> Nat) (symAdd (exponential 10 30) 5) 7") == "7"


def test_a_measured_definition_has_one_value_in_each_shot():
    evaluator = program("""
coin : Bool
coin = dynlift (Meas (H (Init0 ())))
opposite = not coin
main = (coin, opposite, coin)
""")
    assert set(evaluator.run("main", seed=1, shots=200)) == {"(True, False, True)", "(False, True, False)"}


def test_recursion_as_deep_as_a_long_vector():
    assert value(program(), "lengthP (map not (reverse_vec (nVec 100000 True)))") == "100000"


def test_a_deeply_nested_value_prints():
    printed = value(program(), "vecToList (nVec 100000 ())")
    assert printed == "Cons () (" * 99_999 + "Cons () Nil" + ")" * 99_999


def test_a_long_chain_of_closures_runs_and_is_freed():
    evaluator = program("""
chain : !(Nat -> !(Nat -> Nat) -> !(Nat -> Nat))
chain n f = case n of
              Z -> f
              S k -> chain k (\\x -> S (f x))
""")
    assert value(evaluator, "chain 200000 pred 1") == "200000"


def test_a_long_vector_literal():
    literal = str(list(range(5000)))
    assert value(program(f"main = {literal}")) == literal
