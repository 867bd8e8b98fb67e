"""What checking learns of a declaration that an editor wants to know. Spans are relative to the declaration."""

from __future__ import annotations

from dataclasses import dataclass, field

from pqc_core.check import terms
from pqc_core.check.classification import Assumptions
from pqc_core.check.modality.fixpoint import Analysis
from pqc_core.check.values import Variable
from pqc_core.syntax.tree import Span


@dataclass(slots=True)
class Index:
    # Each name as written, binders included: a local variable, or the name of a global.
    names: dict[Span, Variable | str] = field(default_factory=dict)
    # Where each local variable can be named. Of two with one name, the later entry hides the earlier.
    visible: dict[Variable, Span] = field(default_factory=dict)
    # The evidence in scope at each variable's binder, which decides whether it is linear.
    assumptions: dict[Variable, Assumptions] = field(default_factory=dict)
    # The checked bodies, also the faulty ones, which have holes in them.
    bodies: list[terms.Term] = field(default_factory=list)
    analyses: list[Analysis] = field(default_factory=list)
