import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx_tools import toml_file
from headtx_tools.errors import UserError

TEXT = '# Kessel für Öl\n[settings]\nunit = "°F"\n'
TABLES = {"settings": {"unit": "°F"}}


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_endings_give_the_same_tables(tmp_path, encoding, ending):
    path = tmp_path / "with a space.toml"
    path.write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert toml_file.read(path) == TABLES


@pytest.mark.parametrize("value", ["Печь 2".encode("cp1251"), "锅炉".encode("gbk"), "Kühler ".encode() + b"\xeb"])
def test_text_that_windows_1252_would_garble_is_refused_but_for_a_comment(value):
    with pytest.raises(UserError, match=r"line 2: .*save the file as UTF-8"):
        toml_file.load(b'a = 1\r\nnotes = "%s"' % value)
    assert toml_file.load(b"a = 1 # %s" % value) == {"a": 1}


@pytest.mark.parametrize("text", ["Größe ±0,1 °C", "CALIBRAÇÃO", "Température à l’entrée"])
def test_western_text_in_windows_1252_is_read(text):
    assert toml_file.load(f'notes = "{text}"'.encode("cp1252")) == {"notes": text}


def test_letter_case_is_folded_everywhere_but_in_text():
    text = '[[AT]]\nOn = True # it\'s "on\n[[at]]\nA = "Keep # Me"\nB = \'\'\'\n[Keep]\'\'\'\n[[At]]\nC = """X "Y" Z"""'
    assert toml_file.parse(text) == {"at": [{"on": True}, {"a": "Keep # Me", "b": "[Keep]"}, {"c": 'X "Y" Z'}]}


@given(st.text(st.characters(codec="utf-8", exclude_categories=["Cc"])))
def test_quoted_text_comes_through_unchanged(text):
    assert toml_file.parse(f"Tag = {json.dumps(text, ensure_ascii=False)}\nNext = 1") == {"tag": text, "next": 1}


def test_dotted_keys_quoted_keys_and_sub_tables_flatten_alike():
    table = toml_file.parse('a.b = 1\n"A.C" = 2\n[d.e]\nf = 3')
    assert toml_file.flatten(table) == {"a.b": 1, "a.c": 2, "d.e.f": 3}


def test_a_name_given_in_two_spellings_is_refused():
    with pytest.raises(UserError, match="given twice"):
        toml_file.flatten(toml_file.parse('a.b = 1\n"A.b" = 2'))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"a = 1\nb = = 2\n", "line 2.*b = = 2"),
        ("a = “x”".encode(), "straight quotes"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"a = " + b"9" * 5000, "not valid TOML"),
        (b"#" * 1_000_001, "limit is 1,000,000 bytes"),
        (b"a = '\x81\xff'", "save it as UTF-8"),
        (b"", "it is empty"),
    ],
    ids=["syntax", "curly quotes", "deep", "long number", "huge", "binary", "empty"],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, data, message):
    (tmp_path / "bad.toml").write_bytes(data)
    with pytest.raises(UserError, match=message):
        toml_file.read(tmp_path / "bad.toml")


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "[[{}]]", "x = {{ {} = 1 }}", "x = [{{ y = 1.5, {} = 1 }}]", "{}"])
@pytest.mark.parametrize("part", ["a", "1", '"a"', " 'a=[' "])
def test_a_deep_key_is_refused_by_its_line_before_it_is_parsed(monkeypatch, form, part):
    monkeypatch.setattr(toml_file.tomllib, "loads", lambda text: pytest.fail("it was parsed"))
    for depth in (9, 20_000):
        with pytest.raises(UserError, match="line 3: a key is nested too deeply; it may have 8 dotted parts"):
            toml_file.parse('s = """\n"""\n' + form.format(".".join([part] * depth)))


def test_dots_in_values_texts_and_comments_are_no_depth():
    tables = toml_file.parse(f'a.b.c.d.e.f.g.h = 1.5 # {"." * 20}\n"{"k." * 20}" = "{"." * 20}"\nt = {[0.5] * 20}')
    assert toml_file.flatten(tables) == {"a.b.c.d.e.f.g.h": 1.5, "k." * 20: "." * 20, "t": [0.5] * 20}


@given(st.binary(max_size=60) | st.text("aB1.=[]{}\"'\\#,\n\r ", max_size=40).map(str.encode))
def test_any_bytes_give_lower_case_names_or_a_user_error(tmp_path, data):
    (tmp_path / "any.toml").write_bytes(data)
    with contextlib.suppress(UserError):
        assert all(name == name.lower() for name in toml_file.flatten(toml_file.read(tmp_path / "any.toml")))


@pytest.mark.parametrize(("value", "number"), [(" 12.5 ", 12.5), ("−4", -4), ("1E2", 100), (7, 7)])
def test_numbers_may_be_quoted(value, number):
    assert toml_file.number(value, -1000, 1000) == number


@pytest.mark.parametrize("value", ["1,5", "nan", "1e999", "", "12 C", True, [1], float("nan"), float("inf"), 10**400])
def test_what_is_not_plainly_a_finite_number_is_refused(value):
    with pytest.raises(UserError):
        toml_file.number(value, -1000, 1000)


def test_settings_become_the_texts_that_the_console_takes():
    table = toml_file.parse('tag = "A b"\nspike_filter = False\noutput.upper = 1.5\ntable = [[1, 2], [3, 4.5]]')
    texts = {"tag": "A b", "spike_filter": "false", "output.upper": "1.5", "table": "[[1, 2], [3, 4.5]]"}
    assert toml_file.setting_texts(table) == texts
