"""The project's own programs, whole and cut into the smallest parts that stand alone."""

import re
from functools import cache
from pathlib import Path

from pqc_core.limits import Limits
from pqc_core.project.workspace import Settings, Workspace

ROOT = Path(__file__).parent.parent.parent
FILES = [
    path
    for folder in ("examples", "tests/conformance", "core/pqc_core/lib")
    for path in sorted((ROOT / folder).rglob("*.dpq"))
]

# A damaged type often computes for ever, and the usual budget would make each such case take a second.
SETTINGS = Settings(limits=Limits(type_steps=5_000))

_COMMENT = re.compile(r"(?m)(?:^| +)--.*$")


def checked(text, settings=SETTINGS):
    workspace, path = Workspace(settings), Path("/nowhere/main.dpq")
    workspace.open(path, text)
    return workspace.module(path)


@cache
def excerpts(path):
    """For each declaration of a file: the imports, the declarations that it needs, and itself."""
    module = checked(path.read_text(encoding="utf-8"))
    ends = [*module.starts[1:], len(module.source.text)]
    texts = [
        _COMMENT.sub("", module.source.text[start:end]).strip() for start, end in zip(module.starts, ends, strict=True)
    ]
    imports = {position for position, text in enumerate(texts) if text.startswith("import ")}
    needs = []
    for position, declared in enumerate(module.declarations):
        providers = [each for key in declared.checked.used for each in module.results.providers.get(key, ())]
        earlier = [needs[other] for other in map(module.position_of, providers) if other < position]
        needs.append(imports.union({position}, *earlier))
    return ["".join(texts[position] + "\n" for position in sorted(needed)) for needed in needs]
