"""Slips of the hand. Most keep the text nearly well formed, so that they get past the parser and into the checker."""

import re

_TOKEN = re.compile(r"[\w']+|[-:!#$%&*+./<=>?@\\^|]+|\S")
_BRACKETED = re.compile(r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)")

NAMES = """
    Type Unit () Qubit Bit Bool Nat Vec List Real Simple Parameter Monad State Eq Z S True VNil VCons Nil Cons H CNot
    Meas Init0 box unbox existsBox reverse controlled withComputed dynlift control boxCirc pi cast return bind refl
    map add id _ ?hole 0 1 3 100000 0.5 -1 [] a n x q
""".split()  # noqa: SIM905
PUNCTUATION = [
    *"module where import data simple object gate class instance infixl let in case of if then else do forall".split(),  # noqa: SIM905
    *r'Circ ( ) [ ] { } [| |] {- -} -- , . \ λ <- -> => = : * ! | ` $ + " #NoControl #NoBox :: →'.split(),  # noqa: SIM905
    *["\n", "\n  ", "\t", "\r", "\x0c", "\x00", "\u00a0", "\u2028", "\ufeff", "😀"],
]
WRAPPERS = [
    "(! {})",
    "({} {})",
    "({}, {})",
    "({} * {})",
    "({} -> {})",
    "({} : {})",
    "[{}]",
    "[| {} |]",
    "(\\x -> {})",
    "(\\(x : {}) -> {})",
    "(forall a -> {})",
    "(forall (n : {}) -> {})",
    "({{n : {}}} -> {})",
    "((x : {}) -> {})",
    "((x : {}) * {})",
    "(({}) => {})",
    "(Circ({}, {}))",
    "(let x = {} in {})",
    "(let (x, n) = {} in {})",
    "(case {} of S n -> {})",
    "(if {} then {} else {})",
]


def damaged(text, random):
    """The text after one slip."""
    places = [token.span() for token in _TOKEN.finditer(text)]
    if not places:
        return text + random.choice(PUNCTUATION)
    operands = [span for span in places if text[span[0]].isalnum()]
    operands += [group.span() for start, _ in places if (group := _BRACKETED.match(text, start))]
    slip = random.choice(_SLIPS)
    return slip(text, random, places, operands or places)


def _late(random, spans):
    """An error early on hides the rest, so later places are likelier."""
    return max(random.choice(spans), random.choice(spans))


def _operand(text, random, operands):
    return text[slice(*random.choice(operands))] if random.randrange(3) else random.choice(NAMES)


def _replace_operand(text, random, places, operands):
    start, end = _late(random, operands)
    return text[:start] + _operand(text, random, operands) + text[end:]


def _wrap_operand(text, random, places, operands):
    start, end = _late(random, operands)
    wrapper = random.choice(WRAPPERS)
    parts = [_operand(text, random, operands) for _ in range(wrapper.count("{}"))]
    parts[random.randrange(len(parts))] = text[start:end]
    return text[:start] + wrapper.format(*parts) + text[end:]


def _add_operand(text, random, places, operands):
    _, end = _late(random, operands)
    return f"{text[:end]} {_operand(text, random, operands)}{text[end:]}"


def _drop(text, random, places, operands):
    start, end = _late(random, random.choice([places, operands]))
    return text[:start] + text[end:]


def _add_punctuation(text, random, places, operands):
    start, end = _late(random, places)
    return text[:start] + random.choice(PUNCTUATION) + random.choice(["", " "]) + text[random.choice([start, end]) :]


def _change_line(text, random, places, operands):
    lines = text.splitlines(keepends=True)
    position = random.randrange(len(lines))
    line = lines[position]
    half_typed = line[: random.randrange(len(line))] + "\n"
    lines[position] = random.choice(["", half_typed, line.lstrip(), "  " + line, line + random.choice(lines)])
    return "".join(lines)


_SLIPS = [*[_replace_operand] * 3, *[_wrap_operand] * 2, _add_operand, _drop, _add_punctuation, _change_line]
