"""The kinds of definition in a generated program. Each is written in both languages, and uses earlier ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

# A gate's two names, by its number of wires. Q# puts the target last, and Proto-Quipper first.
_GATES = {
    1: [("H", "H"), ("QNot", "X"), ("ZGate", "Z"), ("SGate", "S"), ("TGate", "T"), ("TGate_Inv", "Adjoint T")],
    2: [("CNot", "CNOT"), ("CZ", "CZ"), ("CY", "CY")],
    3: [("Toffoli", "CCNOT")],
}
_WIRES = ["a", "b", "c", "top", "carry", "flag", "left", "right", "target", "spare"]


class Twin(NamedTuple):
    proto_quipper: str
    qsharp: str


@dataclass
class Context:
    random: Random
    defined: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def define(self, role: str) -> str:
        name = f"{role}_{len(self.defined[role])}"
        self.defined[role].append(name)
        return name

    def earlier(self, role: str) -> str:
        """Mostly a neighbour, as in real code, so that chains of uses grow long."""
        names = self.defined[role]
        return self.random.choice(names[-6:] if self.random.random() < 0.7 else names)

    def operation(self, width: int) -> Twin:
        """A gate, or an earlier definition, on `width` qubits."""
        if self.defined[f"block{width}"] and self.random.random() < 0.25:
            name = self.earlier(f"block{width}")
            return Twin(name, name)
        return Twin(*self.random.choice(_GATES[width]))

    def steps(self, wires: list[str], count: int, indent: int) -> Twin:
        """The bindings of a `let`, and the statements of a block, that apply `count` operations to `wires`."""
        bindings, statements = [], []
        for _ in range(count):
            used = self.random.sample(wires, min(len(wires), self.random.choice([1, 1, 2, 2, 3])))
            ours, theirs = self.operation(len(used))
            bindings.append(f"{_tuple(used)} = {ours} {' '.join(used)}")
            statements.append(f"{theirs}({', '.join(reversed(used))});")
        return Twin(("\n" + " " * indent).join(bindings), ("\n" + " " * (2 * indent - 8)).join(statements))


def _tuple(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"({', '.join(items)})"


def _block(context: Context) -> Twin:
    width = context.random.choice([1, 2, 2, 3, 3, 4, 5])
    wires = context.random.sample(_WIRES, width)
    steps = context.steps(wires, context.random.randint(3, 16), indent=6)
    name = context.define(f"block{width}")
    return Twin(
        f"""-- A fixed sequence of gates on {width} wires.
{name} : !({"Qubit -> " * width}{" * ".join(["Qubit"] * width)})
{name} {" ".join(wires)} =
  let {steps.proto_quipper}
  in {_tuple(wires)}""",
        f"""/// A fixed sequence of gates on {width} wires.
operation {name}({", ".join(f"{wire} : Qubit" for wire in reversed(wires))}) : Unit is Adj + Ctl {{
    {steps.qsharp}
}}""",
    )


def _layer(context: Context) -> Twin:
    steps = context.steps(["pivot", "x"], context.random.randint(1, 4), indent=10)
    last = context.operation(1)
    name = context.define("layer")
    return Twin(
        f"""-- Couples one qubit to each qubit of a register.
{name} : ! forall (n : Nat) -> Qubit -> Vec Qubit n -> Qubit * Vec Qubit n
{name} pivot register =
  case register of
    VNil -> (pivot, VNil)
    VCons x rest ->
      let {steps.proto_quipper}
          (pivot, rest) = {name} pivot rest
      in (pivot, VCons ({last.proto_quipper} x) rest)""",
        f"""/// Couples one qubit to each qubit of a register.
operation {name}(pivot : Qubit, register : Qubit[]) : Unit is Adj + Ctl {{
        if Length(register) > 0 {{
            let (x, rest) = (Head(register), Rest(register));
            {steps.qsharp}
            {name}(pivot, rest);
            {last.qsharp}(x);
        }}
}}""",
    )


def _family(context: Context) -> Twin:
    first, second, each = context.earlier("layer"), context.earlier("layer"), context.operation(1)
    name = context.define("family")
    return Twin(
        f"""{name} : ! (n : Nat) -> Circ(Qubit * Vec Qubit n, Qubit * Vec Qubit n)
{name} n =
  box (Qubit * Vec Qubit n) $ \\wires ->
    let (pivot, register) = wires
        (pivot, register) = {first} pivot (map {each.proto_quipper} register)
    in {second} pivot (reverse_vec register)""",
        f"""operation {name}(pivot : Qubit, register : Qubit[]) : Unit is Adj + Ctl {{
    ApplyToEachCA({each.qsharp}, register);
    {first}(pivot, register);
    {second}(pivot, Reversed(register));
}}""",
    )


def _conjugation(context: Context) -> Twin:
    outer, inner, size = context.earlier("family"), context.earlier("family"), context.random.randint(2, 12)
    name = context.define("conjugated")
    wires = f"Qubit * Vec Qubit {size}"
    return Twin(
        f"""-- Only the middle part gains the control.
{name} : Circ(Qubit * ({wires}), Qubit * ({wires}))
{name} = control (withComputed ({outer} {size}) (reverse ({inner} {size})))""",
        f"""/// Only the middle part gains the control.
operation {name}(switch : Qubit, pivot : Qubit, register : Qubit[]) : Unit is Adj + Ctl {{
    within {{ {outer}(pivot, register[0..{size - 1}]); }}
    apply {{ Controlled Adjoint {inner}([switch], (pivot, register[0..{size - 1}])); }}
}}""",
    )


def _arithmetic(context: Context) -> Twin:
    base, factor, offset = (context.random.randint(2, 9) for _ in range(3))
    name = context.define("cost")
    return Twin(
        f"""{name} : !(Nat -> Nat -> Nat)
{name} size depth =
  case depth of
    Z -> size + {base}
    S below ->
      let half = {name} (div size 2) below
      in if size > {offset} then {factor} @ half else half + {offset}""",
        f"""function {name}(size : Int, depth : Int) : Int {{
    if depth == 0 {{
        return size + {base};
    }}
    let half = {name}(size / 2, depth - 1);
    size > {offset} ? {factor} * half | half + {offset}
}}""",
    )


def _instructions(context: Context) -> Twin:
    first, second, third = (context.operation(1) for _ in range(3))
    cost, name = context.earlier("cost"), context.define("Move")
    return Twin(
        f"""data {name} = Rest{name} | Turn{name} Bool | Repeat{name} Nat {name}

play{name} : !({name} -> Qubit -> Qubit)
play{name} move q =
  case move of
    Rest{name} -> {first.proto_quipper} q
    Turn{name} up -> if up then {second.proto_quipper} q else {third.proto_quipper} q
    Repeat{name} n inner -> iterN ({cost} n 2) (\\x -> play{name} inner x) q""",
        f"""struct {name} {{ Turns : Bool, Up : Bool, Times : Int }}

operation play{name}(move : {name}, q : Qubit) : Unit is Adj + Ctl {{
    for _ in 1..{cost}(move.Times, 2) {{
        if not move.Turns {{ {first.qsharp}(q); }}
        elif move.Up {{ {second.qsharp}(q); }} else {{ {third.qsharp}(q); }}
    }}
}}""",
    )


def _overloading(context: Context) -> Twin:
    gate, name = context.operation(1), context.define("Mix")
    return Twin(
        f"""class {name} a where
  apply{name} : a -> a

instance {name} Qubit where
  apply{name} q = {gate.proto_quipper} q

instance forall a b -> ({name} a, {name} b) => {name} (a * b) where
  apply{name} pair = let (x, y) = pair in (apply{name} x, apply{name} y)

twice{name} : ! forall a -> ({name} a) => a -> a * Qubit -> a * (a * Qubit)
twice{name} x rest = (apply{name} x, apply{name} rest)""",
        f"""operation apply{name}(q : Qubit) : Unit {{ {gate.qsharp}(q); }}

operation pair{name}<'A, 'B>(first : 'A => Unit, second : 'B => Unit, pair : ('A, 'B)) : Unit {{
    let (x, y) = pair;
    first(x);
    second(y);
}}

operation twice{name}<'A>(method : 'A => Unit, x : 'A, rest : ('A, Qubit)) : Unit {{
    method(x);
    pair{name}(method, apply{name}, rest);
}}""",
    )


def _oracle(context: Context) -> Twin:
    inputs = context.random.sample(_WIRES, context.random.randint(3, 6))
    name = context.define("oracle")
    actions, statements, operands = [], [], inputs.copy()
    for index in range(len(inputs) - 1):
        x, y, *operands = operands
        connective = context.random.choice(["band", "bxor"])
        actions.append(f"t{index} <- {connective} {x} {y}")
        gates = f"CCNOT({x}, {y}, t{index});" if connective == "band" else f"CNOT({x}, t{index}); CNOT({y}, t{index});"
        statements.append(f"use t{index} = Qubit(); {gates}")
        operands.append(f"t{index}")
    ours, theirs = "\n  ".join(actions), "\n    ".join(statements)
    return Twin(
        f"""{name} : !({"Qubit -> " * len(inputs)}WithGarbage Qubit)
{name} {" ".join(inputs)} = do
  {ours}
  bnot {operands[0]}""",
        f"""operation {name}({", ".join(f"{wire} : Qubit" for wire in inputs)}, result : Qubit) : Unit is Adj {{
    {theirs}
    ApplyControlledOnInt(0, X, [{operands[0]}], result);
}}""",
    )


def _experiment(context: Context) -> Twin:
    steps = context.steps(["q", "probe"], context.random.randint(2, 6), indent=6)
    repair, name = context.operation(1), context.define("retry")
    return Twin(
        f"""-- Repeats until the probe reads 0.
{name} : !(Qubit -> Qubit)
{name} q =
  let probe = H (Init0 ())
      {steps.proto_quipper}
  in if dynlift (Meas probe) then {name} ({repair.proto_quipper} q) else q""",
        f"""/// Repeats until the probe reads 0.
operation {name}(q : Qubit) : Unit {{
    use probe = Qubit();
    H(probe);
    {steps.qsharp}
    if MResetZ(probe) == One {{ {repair.qsharp}(q); {name}(q); }}
}}""",
    )


# With how often each comes.
KINDS: dict[Callable[[Context], Twin], int] = {
    _block: 7,
    _layer: 3,
    _family: 2,
    _conjugation: 2,
    _arithmetic: 1,
    _instructions: 1,
    _overloading: 1,
    _oracle: 2,
    _experiment: 1,
}
