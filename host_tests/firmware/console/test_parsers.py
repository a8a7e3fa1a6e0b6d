import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx.console import reply, words
from headtx.console.lines import MAX_LINE, LineEditor, LineError


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (b"  set   a=1 b=", ["set", "a=1", "b="]),
        (b'set tag="A \\"1\\"" b=2', ["set", 'tag=A "1"', "b=2"]),
        (b"set tag='A 1'", ["set", "tag=A 1"]),
        (b"set tag=Joe's x=a=\"b", ["set", "tag=Joe's", 'x=a="b']),
        (b'lock "a=b c"', ["lock", "a=b c"]),
        (b"set t=[[1, 2], [3, 4]] u=5", ["set", "t=[[1, 2], [3, 4]]", "u=5"]),
    ],
)
def test_words(line, expected):
    assert words.split(line) == expected


@pytest.mark.parametrize("line", [b'a="b', b'a="b"c', b"a=[1, 2", b'a="b\\"'])
def test_unfinished_word_is_refused(line):
    with pytest.raises(ValueError, match=r"quote|bracket"):
        words.split(line)


@given(st.text(), st.text())
def test_quoted_text_never_becomes_another_word(first, second):
    line = f"set a={words.quote(first)} b={words.quote(second)}"
    assert words.split(line.encode()) == ["set", "a=" + first, "b=" + second]


@given(st.text(" \"'\\=[]aé", max_size=30))
def test_splitting_loses_no_letter(line):
    try:
        parts = words.split(line.encode())
    except ValueError:
        return
    assert [c for c in "".join(parts) if c.isalpha()] == [c for c in line if c.isalpha()]


def lines_from(data):
    editor, lines = LineEditor(), []
    for byte in data:
        try:
            lines.append(editor.feed(byte, False))
        except LineError as error:
            lines.append(str(error))
    return [line for line in lines if line]


@given(st.binary(max_size=300))
def test_next_line_is_understood_after_any_bytes(junk):
    assert lines_from(junk + b"\nread\r\n")[-1] == b"read"
    assert lines_from(junk + b"\x03read\r")[-1] == b"read"


def test_line_may_be_as_long_as_the_limit_and_backspace_does_not_revive_a_longer_one():
    assert lines_from(b"x" * MAX_LINE + b"\n") == [b"x" * MAX_LINE]
    assert "too long" in lines_from(b"x" * (MAX_LINE + 1) + b"\x08\x08\n")[0]


JSON = st.recursive(
    st.one_of(
        st.none(), st.booleans(), st.integers(), st.text(), st.integers(-(10**8), 10**8).map(lambda n: n / 10**4)
    ),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text("abc.", max_size=4), inner, max_size=4),
    max_leaves=12,
)


def as_reply(value):
    if isinstance(value, dict):
        return reply.Table((key, as_reply(item)) for key, item in value.items())
    return map(as_reply, value) if isinstance(value, list) else value


@given(JSON)
def test_reply_is_one_line_of_ascii_json(value):
    pieces = list(reply.pieces(reply.ok(("value", as_reply(value)))))
    line = b"".join(pieces).decode()
    assert all(pieces)
    assert line.isascii()
    assert "\n" not in line
    assert json.loads(line) == {"ok": True, "value": value}


def test_what_is_no_number_is_null():
    assert b"".join(reply.pieces([float("nan"), float("inf"), -1e-9])) == b"[null,null,0.0]"
