"""What an unknown name was probably meant to be."""

from __future__ import annotations

from difflib import get_close_matches
from typing import TYPE_CHECKING

from pqc_core.check.problems import Unbound
from pqc_core.project import library

if TYPE_CHECKING:
    from pqc_core.project.module import Declared, Module

# Names of the February 2020 dialect and its library, and today's.
RENAMED = {
    "revert": "reverse",
    "Mea": "Meas",
    "reverseh": "reverse_aux",
    "revertSimpleFunction": "reverseSimpleFunction",
    "with_computed2": "with_computed_e2",
    "uncurry'": "uncurry",
    "CNotGate": "cnotGate",
    "Not_g": "not_g",
    "H_g": "h_g",
    "withBasisChange": "withComputed",
}
_GONE = {
    "SimpParam": "the classes `Initialize` and `Measurement` do its work",
    "withType": "an annotation is written `(x : T)`",
    "C_H": "a controlled Hadamard is `h_g`",
}
# What other quantum languages call the library's gates.
_ELSEWHERE = {
    "X": "QNot",
    "Not": "QNot",
    "Y": "YGate",
    "T": "TGate",
    "Hadamard": "H",
    "CNOT": "CNot",
    "CX": "CNot",
    "CCX": "Toffoli",
    "CCNOT": "Toffoli",
    "Measure": "Meas",
}


def advice(unbound: Unbound, module: Module, declared: Declared | None) -> str | None:
    name = unbound.name
    if name in RENAMED:
        return f"`{name}` is from an older dialect; today it is `{RENAMED[name]}`"
    if name in _GONE:
        return f"`{name}` is from an older dialect; today {_GONE[name]}"
    if path := library.import_for(name):
        return f'it is in the library: add `import "{path}"`'
    if similar := similar_names(unbound, module, declared):
        return f"did you mean `{similar[0]}`?"
    return None


def similar_names(unbound: Unbound, module: Module, declared: Declared | None) -> list[str]:
    """Up to three names that are in scope, the likeliest first."""
    name = unbound.name.lower()
    scope = module.scope() if declared is None else declared.scope()
    spellings: dict[str, list[str]] = {}
    for known in (*unbound.locals, *module.results.providers, *module.results.imported):
        if abs(len(known) - len(name)) <= 2 and (known[0].lower() == name[0] or known[-1].lower() == name[-1]):
            spellings.setdefault(known.lower(), []).append(known)
    close = [
        known
        for match in get_close_matches(name, spellings, 6, 0.7 - 0.1 * (len(name) < 4))
        for known in spellings[match]
    ]
    known_as = RENAMED.get(unbound.name) or _ELSEWHERE.get(unbound.name)
    ranked = dict.fromkeys([*([known_as] if known_as else []), *close])
    return [each for each in ranked if " " not in each and (each in unbound.locals or scope.entity(each))][:3]
