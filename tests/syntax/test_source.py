import pytest

from pqc_core.syntax.source import Source, decode


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_decode(encoding):
    text = "-- café – “x”\r\nf = 1"
    assert decode(text.encode(encoding)) == text


def test_one_bad_byte_does_not_garble_the_rest():
    assert decode("λx ".encode() + b"\xff") == "λx \ufffd"


def test_only_lf_cr_and_crlf_end_a_line():
    source = Source("a\r\n😀\x0c\u2028b\rc\n")
    assert [source.line_text(line) for line in range(source.line_count)] == ["a", "😀\x0c\u2028b", "c", ""]
    assert source.position(6) == (1, 3)
    assert source.offset(1, 3) == 6


def test_positions_are_clamped():
    source = Source("ab\r\ncd")
    assert [source.position(offset) for offset in (-1, 3, 99)] == [(0, 0), (0, 2), (1, 2)]
    assert [source.offset(*position) for position in ((-1, 1), (0, 99), (1, -1), (9, 0))] == [0, 2, 4, 6]
    assert source.line_text(9) == ""
    assert Source("").position(0) == (0, 0)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_text_of_many_blocks(ending):
    lines = ["x" * (number * 7 % 90) for number in range(1500)] + ["y" * 20_000, ""]
    source, offset = Source(ending.join(lines)), 0
    for number, line in enumerate(lines):
        assert (source.position(offset), source.offset(number, 0)) == ((number, 0), offset)
        assert (source.position(offset + len(line)), source.line_text(number)) == ((number, len(line)), line)
        offset += len(line) + len(ending)
    assert source.line_count == len(lines)
