"""Programs that several tests share."""

from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
CCZ = (EXAMPLES / "ccz.dpq").read_text(encoding="utf-8")

HEADER = 'module A where\nimport "lib/Prelude.dpq"\n'

FAMILIES = f"""{HEADER}
row : ! forall (n : Nat) -> Vec Qubit n -> Vec Qubit n
row wires =
  case wires of
    VNil -> VNil
    VCons q rest -> VCons (TGate (H q)) (row rest)

tower : !(Nat -> Circ(Qubit, Qubit))
tower n =
  case n of
    Z -> boxCirc H
    S m -> let half = tower m in boxCirc (\\q -> unbox half (unbox half q))

coin : Bool
coin = measure (H (Init0 ()))
"""

SLOW = f"""{HEADER}
stall : !(Nat -> Bool)
stall n =
  case n of
    Z -> True
    S m -> if stall m then stall m else False

endless : Circ(Qubit, Qubit)
endless = if stall 99 then boxCirc H else boxCirc TGate

quick : Circ(Qubit, Qubit)
quick = boxCirc (\\q -> H (H q))
"""


def place_of(text, part):
    """The line and the column, in code points, of the first `part`."""
    before = text[: text.index(part)].split("\n")
    return len(before) - 1, len(before[-1])


def start_of(location):
    """Of a location in JSON."""
    start = location["range"]["start"]
    return start["line"], start["character"]
