from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st

from headtx.names import MAX_LETTERS, nearest

WORDS = st.text("abc.", max_size=MAX_LETTERS)


@cache
def levenshtein(a, b):
    if not a or not b:
        return len(a) + len(b)
    return min(levenshtein(a[1:], b) + 1, levenshtein(a, b[1:]) + 1, levenshtein(a[1:], b[1:]) + (a[0] != b[0]))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(WORDS, st.lists(WORDS, min_size=1, max_size=6))
def test_picks_the_first_name_with_the_fewest_edits(word, known):
    assert nearest(word, known) == min(known, key=lambda name: levenshtein(word, name))
    levenshtein.cache_clear()


def test_ignores_case_and_answers_in_the_known_spelling():
    assert nearest("OUTPUT.UPER", iter(["output.lower", "Output.Upper", "tag"])) == "Output.Upper"


def test_only_the_start_of_a_long_word_counts():
    assert nearest("a" * MAX_LETTERS + "b" * 100_000, ["b" * MAX_LETTERS, "a" * MAX_LETTERS]) == "a" * MAX_LETTERS


def test_letters_outside_ascii_are_just_wrong_letters():
    assert nearest("dämping", ["filter", "damping"]) == "damping"
    assert nearest("damping\udcff", ["filter", "damping"]) == "damping"


def test_no_known_names_gives_no_suggestion():
    assert nearest("anything", []) == ""
