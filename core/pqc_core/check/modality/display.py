"""Modalities for people: subscripts on types, as in the paper, and a sentence in plain words."""

from __future__ import annotations

from pqc_core.check.modality import skeletons
from pqc_core.check.modality.levels import Modality
from pqc_core.check.modality.scheme import Kind, Scheme
from pqc_core.check.modality.skeletons import FREE, Mode, Skeleton, Variance
from pqc_core.check.printing import Printer
from pqc_core.check.scope import Scope
from pqc_core.check.values import Value

_LETTERS = "αβγδεζηθ"
_DIGITS = {Modality.DYNAMIC: "dyn", Modality.BOXABLE: "0", Modality.REVERSIBLE: "1", Modality.CONTROLLABLE: "2"}
_SUBSCRIPTS = {"0": "₀", "1": "₁", "2": "₂"}

ADJECTIVES = {
    Modality.DYNAMIC: "dynamic",
    Modality.BOXABLE: "not reversible",
    Modality.REVERSIBLE: "reversible",
    Modality.CONTROLLABLE: "controllable",
}
ABILITIES = {
    Modality.DYNAMIC: "it reads a measurement back with `dynlift`, so it can be run, but not boxed",
    Modality.BOXABLE: "it can be neither reversed nor controlled",
    Modality.REVERSIBLE: "it can be reversed, but not controlled",
    Modality.CONTROLLABLE: "it can be reversed and controlled",
}


class Labels:
    """Names the modes of one scheme. What the caller chooses gets a letter; a result is the meet of what it depends on."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        self._variance = skeletons.variances(scheme.skeleton) if scheme.skeleton else {}
        self._caps = {bound.mode: bound.level for bound in scheme.bounds if bound.kind is Kind.CAP}
        self._demands = {bound.mode: bound.level for bound in scheme.bounds if bound.kind is Kind.DEMAND}
        self._letters: dict[Mode, str] = {}
        self._used = 0

    def _letter(self, mode: Mode) -> str:
        if mode == FREE or mode not in self._letters:
            lap, position = divmod(self._used, len(_LETTERS))
            self._letters[mode] = _LETTERS[position] + "'" * lap
            self._used += 1
        return self._letters[mode]

    def level(self, mode: Mode) -> Modality:
        """The best that a mode can be."""
        return self._caps.get(mode, Modality.CONTROLLABLE)

    def inputs(self, mode: Mode) -> list[Mode]:
        """The caller's choices that a mode is at most, leaving out those that must be 2."""
        above = [upper for lower, upper in self._scheme.edges if lower == mode]
        own = [mode] if Variance.IN in self._variance.get(mode, Variance.UNUSED) else []
        return [each for each in own + above if self._demands.get(each) is not Modality.CONTROLLABLE]

    def text(self, mode: Mode, is_input: bool = False) -> str:
        if mode == FREE:
            return self._letter(mode) if is_input else "2"
        level, inputs = self.level(mode), self.inputs(mode)
        if level is Modality.DYNAMIC or not inputs:
            return _DIGITS[level]
        if is_input and mode in inputs:
            return self._letter(mode)
        return "∧".join([*map(self._letter, inputs), *([_DIGITS[level]] if level < Modality.CONTROLLABLE else [])])

    def subscript(self, mode: Mode, is_circuit: bool, is_input: bool) -> str:
        text = self.text(mode, is_input)
        if text == "2" and not is_circuit:
            return ""
        return _SUBSCRIPTS.get(text) or (f"_({text})" if "∧" in text else f"_{text}")

    def conditions(self) -> list[str]:
        """What the letters given out so far must satisfy."""
        return [
            f"{letter} ≥ 1" for mode, letter in self._letters.items() if self._demands.get(mode) is Modality.REVERSIBLE
        ]


def show_type(type_: Value, scheme: Scheme, scope: Scope, skeleton: Skeleton | None = None) -> str:
    labels = Labels(scheme)
    text = Printer(scope, labels.subscript).show(type_, skeleton or scheme.skeleton)
    return f"{text}  where {', '.join(conditions)}" if (conditions := labels.conditions()) else text


def result_modes(skeleton: Skeleton | None) -> tuple[list[Mode], Mode | None]:
    """The modes that are paid by giving it all its arguments, and that of the circuit that it then yields, if it does."""
    calls = []
    while True:
        match skeleton:
            case skeletons.Function():
                calls.append(skeleton.mode)
                skeleton = skeleton.result
            case skeletons.Forall():
                skeleton = skeleton.body
            case skeletons.Pair(left=skeletons.Plain(), right=skeletons.Circ() | skeletons.Pair() as right):
                skeleton = right
            case skeletons.Circ():
                return calls, skeleton.mode
            case _:
                return calls, None


def best_modality(scheme: Scheme, skeleton: Skeleton | None = None) -> tuple[Modality, bool] | None:
    """That of a circuit, or of the gates of a function, and whether its arguments can lower it."""
    calls, circuit = result_modes(skeleton or scheme.skeleton)
    modes = calls if circuit is None else [circuit]
    labels = Labels(scheme)
    return (min(map(labels.level, modes)), any(map(labels.inputs, modes))) if modes else None


def in_plain_words(scheme: Scheme, skeleton: Skeleton | None = None) -> str | None:
    found = best_modality(scheme, skeleton)
    if found is None:
        return None
    level, depends = found
    if level is Modality.DYNAMIC:
        return f"Dynamic: {ABILITIES[level]}."
    if not depends:
        return f"Modality {level}: {ABILITIES[level]}."
    if level is Modality.CONTROLLABLE:
        return "Its modality is the lowest of those that it is given: at best, it can be reversed and controlled."
    return f"Modality {level} at best, or lower with what it is given: {ABILITIES[level]}."
