"""Any prefix or mutation of a program gets diagnostics, and never a crash."""

from pathlib import Path

import pytest
from hypothesis import given, note
from hypothesis import strategies as st

from tests.properties.budget import examples, randoms
from tests.properties.corpus import FILES, checked, excerpts
from tests.properties.damage import damaged
from tests.properties.robustness import assert_answers, assert_sound

files = st.sampled_from(FILES)


def assert_survives(text):
    note(text)
    module = checked(text)
    assert_answers(module)
    assert_sound(module)


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("found").iterdir()), ids=lambda path: path.stem)
def test_what_the_fuzzer_found(path):
    module = checked(path.read_bytes().decode(errors="replace"))
    assert_answers(module)
    assert_sound(module)


@examples(20)
@given(files, randoms)
def test_any_prefix(path, random):
    for _ in range(15):
        text = random.choice(excerpts(path))
        assert_survives(text[: max(random.randint(0, len(text)), len(text) - random.randint(1, 200))])


@examples(30)
@given(files, randoms)
def test_any_mutation(path, random):
    for _ in range(20):
        text = random.choice(excerpts(path))
        for _ in range(random.choice([1, 1, 2, 5])):
            text = damaged(text, random)
        assert_survives(text)
