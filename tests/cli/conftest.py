import pytest

GOOD = """module Good where
import "lib/Prelude.dpq"

bell : !(Unit -> Qubit * Qubit)
bell u = let a = H (Init0 u) in CNot (Init0 ()) a

twist = box Qubit (\\q -> TGate (H (TGate q)))

main = boxCirc bell
"""

BAD = """module Bad where
import "lib/Prelude.dpq"

twice : !(Qubit -> Qubit * Qubit)
twice qubit = (qubit, qubit)

half : !(Nat -> Nat)
half n = div 1 n

main = 3
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, with good.dpq and bad.dpq in it."""
    (tmp_path / "good.dpq").write_text(GOOD, encoding="utf-8")
    (tmp_path / "bad.dpq").write_text(BAD, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DPQ", raising=False)
    return tmp_path
