"""Files as people save them give the same answers as clean ones, or an error that names the cause."""

import json
import os
import subprocess
import sys
import unicodedata

import pytest

from tests.cli.support import pqc

CLEAN = """module Saved where
import "lib/Prelude.dpq"

-- A comment.
main = box (Qubit * Qubit) (\\pair ->
    let (a, b) = pair {- another -}
        (b, a) = CNot b (H a)
    in (a, TGate b))

twice : !(Qubit -> Qubit * Qubit)
twice q = (q, q)
"""


def commented(words, encoding):
    return CLEAN.replace("A comment.", words).replace("another", words).encode(encoding)


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": commented("|ψ⟩ 😀", "utf-16"),
    "UTF-16 big-endian": b"\xfe\xff" + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-16 with CRLF": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": commented("café… “déjà” – 5 €", "cp1252"),
    "Windows-1251": commented("Кубит", "cp1251"),
    "Mac Roman": commented("Größe", "mac-roman"),
    "Shift JIS": commented("量子回路の表", "shift-jis"),
    "GBK": commented("量子电路", "gbk"),
    "one stray byte": commented("é?", "utf-8").replace(b"?", b"\xe9"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 6).encode(),
    "tabs among spaces": CLEAN.replace(" " * 8, "\t").encode(),
    "no final newline": CLEAN.rstrip().encode(),
    "trailing blanks": (CLEAN.replace("\n", " \t\n") + "\n \n").encode(),
    "a comment above module": ("-- First.\n" + CLEAN.replace("-- A comment.\n", "")).encode(),
    "non-breaking spaces": CLEAN.replace(" ", "\u00a0").encode(),
}


def assert_as_clean(file, checked=None):
    (found,) = json.loads(pqc("check", checked or file, "--json").out)["diagnostics"]
    assert (found["code"], found["line"], found["column"], found["end_column"]) == ("linear-reused", 11, 15, 16)
    counts = json.loads(pqc("count", file, "--json").out)
    assert {row["name"]: row["count"] for row in counts["gates"]} == {"H": 1, "CNot": 1, "TGate": 1}


@pytest.mark.parametrize("kind", SAVED)
def test_the_same_answers(tmp_path, kind):
    (tmp_path / "saved.dpq").write_bytes(SAVED[kind])
    assert_as_clean(tmp_path / "saved.dpq")


@pytest.mark.parametrize("kind", SAVED)
def test_the_same_when_imported(tmp_path, kind):
    (tmp_path / "saved.dpq").write_bytes(SAVED[kind])
    (tmp_path / "user.dpq").write_text('module User where\nimport "saved.dpq"\n')
    assert json.loads(pqc("count", tmp_path / "user.dpq", "--json").out)["total"] == 3


@pytest.mark.parametrize("path", ["my files (2)/a b.dpq", "théorie/量子.dpq", "capitals/SAVED.DPQ", "other/saved.pqc"])
def test_any_path(tmp_path, path):
    file = tmp_path / path
    file.parent.mkdir()
    file.write_text(CLEAN)
    assert_as_clean(file, checked=file.parent)


def test_an_import_with_spaces_and_accents_under_an_ascii_locale(tmp_path):
    (tmp_path / "mes portes é.dpq").write_text(CLEAN)
    (tmp_path / "user.dpq").write_text('module User where\nimport "mes portes é.dpq"\n', encoding="utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "pqc_core.cli", "check", tmp_path / "user.dpq"]
    done = subprocess.run(command, capture_output=True, env=os.environ | locale, timeout=120)
    assert (done.returncode, done.stderr) == (1, b"")
    assert b".dpq:11:15: error[linear-reused]" in done.stdout


@pytest.mark.parametrize(
    ("written", "pasted", "cause"),
    [
        ("Qubit -> Qubit", "Qubit → Qubit", "write `->`"),
        ("Qubit -> Qubit", "Qubit –> Qubit", "EN DASH"),
        ('"lib/Prelude.dpq"', "“lib/Prelude.dpq”", "curly quotes"),
        ("twice q", "twice q’", "write `'`"),
        ("twice q", "twice\u200b q", "ZERO WIDTH SPACE"),
        ("twice q", unicodedata.normalize("NFD", "twice é"), "COMBINING ACUTE ACCENT"),
    ],
)
def test_a_pasted_character_is_named_as_the_cause(tmp_path, written, pasted, cause):
    (tmp_path / "saved.dpq").write_text(CLEAN.replace(written, pasted), encoding="utf-8")
    first, *_ = json.loads(pqc("check", tmp_path / "saved.dpq", "--json").out)["diagnostics"]
    assert first["code"] == "syntax"
    assert cause in first["message"]
