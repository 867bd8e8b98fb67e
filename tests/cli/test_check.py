import json
import re

from tests.cli.support import pqc

HEADER = 'module M where\nimport "lib/Prelude.dpq"\n'


def diagnostics(*arguments):
    return json.loads(pqc("check", "--json", *arguments).out)["diagnostics"]


def test_a_good_file(folder):
    assert pqc("check", "good.dpq") == (0, "Checked 1 file: no errors\n", "")


def test_an_error_shows_its_range_and_related_places(folder):
    status, out, err = pqc("check", "bad.dpq")
    assert (status, err) == (1, "")
    assert out.startswith("bad.dpq:5:23: error[linear-reused]: ")
    assert "   5 | twice qubit = (qubit, qubit)\n     |                       ^^^^^\n" in out
    assert "bad.dpq:5:16: note: " in out
    assert "   5 | twice qubit = (qubit, qubit)\n     |                -----\n" in out
    assert out.endswith("\nChecked 1 file: 1 error\n")


def test_json(folder):
    (found,) = diagnostics("bad.dpq")
    place = {"file": "bad.dpq", "line": 5, "column": 23, "end_line": 5, "end_column": 28}
    assert found.items() >= (place | {"severity": "error", "code": "linear-reused"}).items()
    assert found["related"][0].items() >= (place | {"column": 16, "end_column": 21}).items()


def test_marks_line_up_after_tabs_and_wide_characters(folder):
    (folder / "m.dpq").write_text(HEADER + "x =\t{- 量子 \x1b -} nowhere\n", encoding="utf-8")
    assert f"   3 | x =     {{- 量子 <U+001B> -}} nowhere\n     | {' ' * 28}^^^^^^^\n" in pqc("check", "m.dpq").out
    assert diagnostics("m.dpq")[0]["column"] == 16


def test_a_long_line_is_cut_around_the_mark(folder):
    (folder / "m.dpq").write_text(HEADER + f"x = [{'1, ' * 500}nowhere{', 2' * 500}]\n")
    _, source, marks, *_ = pqc("check", "m.dpq").out.split("\n")
    assert len(source) < 120
    assert source.index("nowhere") == marks.index("^^^^^^^")


def test_a_folder_is_searched_except_where_hidden(folder):
    for name in ("deep/er", ".hidden"):
        (folder / name).mkdir(parents=True)
        (folder / name / "more.pqc").write_text(HEADER + "x = nowhere\n")
    assert pqc("check", ".", "bad.dpq").out.endswith("Checked 3 files: 2 errors\n")


def test_the_errors_of_an_import_are_reported_once(folder):
    for name in ("one", "two"):
        (folder / f"{name}.dpq").write_text('module M where\nimport "bad.dpq"\n')
    assert [each["file"] for each in diagnostics("one.dpq", "two.dpq") if each["code"] != "import"] == ["bad.dpq"]
    assert pqc("check", "one.dpq").status == 1


def test_import_folders(folder, monkeypatch):
    for name, number in (("option", 1), ("variable", 2)):
        (folder / name).mkdir()
        (folder / name / "part.dpq").write_text(HEADER + f"main = {number}\n")
    (folder / "m.dpq").write_text('module M where\nimport "part.dpq"\n')
    assert [each["code"] for each in diagnostics("m.dpq")] == ["import"]
    monkeypatch.setenv("DPQ", str(folder / "variable"))
    assert (pqc("run", "m.dpq").out, pqc("run", "m.dpq", "-I", "option").out) == ("2\n", "1\n")


def test_strict_fails_on_warnings(folder):
    (folder / "m.dpq").write_text(HEADER + "gate Make : Unit -> Qubit : Unmake\n")
    relaxed, strict = pqc("check", "m.dpq"), pqc("check", "m.dpq", "--strict")
    assert (relaxed.status, strict.status) == (0, 1)
    assert relaxed.out.endswith("no errors, 1 warning\n")


def test_an_unreadable_file_does_not_hide_the_others(folder):
    status, out, err = pqc("check", "missing.dpq", "bad.dpq")
    assert status == 2
    assert "linear-reused" in out
    assert "missing.dpq" in err


def test_colour_adds_nothing_but_colour(folder):
    coloured = pqc("check", "bad.dpq", "--color", "always").out
    assert "\x1b[1;31m^^^^^\x1b[0m" in coloured
    assert re.sub("\x1b.*?m", "", coloured) == pqc("check", "bad.dpq").out
