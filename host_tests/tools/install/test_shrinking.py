import ast

import pytest

from headtx_tools import payload
from headtx_tools.bench.scenario import parse
from headtx_tools.bench.session import run
from headtx_tools.campaign.generate import scenario_text
from headtx_tools.install.shrinking import shrunk
from host_tests.kit import bench


def small(fold=True, **sources):
    result = shrunk({name: text.encode() for name, text in sources.items()}, fold)
    return {name: text.decode() for name, text in result.items()}


def test_private_data_and_parameters_get_shared_names_and_functions_keep_theirs():
    source = "_MOST = 3\nclass A:\n  def _put(self, value):\n    self._value = min(value, _MOST)  # é\n"
    assert small(a=source)["a"] == (
        "_0 = const(3)\nclass A:\n  def _put(self, _1_):\n    self._1 = min(_1_, _0)  # é\n"
    )


@pytest.mark.parametrize(
    "other",
    [
        "from a import _LIMIT\nprint(A()._state, f(size=1))",
        "class B(A):\n  def g(self):\n    self._state = f'{size}{_LIMIT}'",
    ],
)
def test_name_that_another_module_uses_is_kept(other):
    source = "_LIMIT = []\nclass A:\n  def f(self, size):\n    self._state = size\n"
    assert small(a=source, b=other)["a"] == source


def test_constant_that_is_used_early_or_assigned_twice_is_not_folded():
    assert "const" not in small(a="def f():\n  return _A\n_A = 1\n_B = 1\n_B = 2\n")["a"]


def test_nested_function_does_not_capture_the_wrong_parameter():
    scope = {}
    exec(small(fold=False, a="def f(a, b):\n  return lambda c, b: (a, b, c)\n")["a"], scope)
    assert scope["f"](1, 2)(3, 4) == (1, 4, 3)


@pytest.mark.parametrize("board", payload.board_names())
def test_shrunk_firmware_differs_only_by_a_one_to_one_renaming(board):
    sources = payload.sources(board)
    for path, source in shrunk(sources, fold=False).items():
        private = set()
        for old, new in zip(ast.walk(ast.parse(sources[path])), ast.walk(ast.parse(source)), strict=True):
            assert (type(old), getattr(old, "lineno", 0)) == (type(new), getattr(new, "lineno", 0))
            if isinstance(old, ast.Attribute | ast.Name):
                names = [node.attr if isinstance(node, ast.Attribute) else node.id for node in (old, new)]
                if names[0].startswith("_"):
                    private.add(tuple(names))
        assert len({old for old, _ in private}) == len({new for _, new in private}) == len(private), path


@pytest.mark.parametrize("seed", range(3))
def test_shrunk_firmware_gives_the_same_current_and_replies(seed):
    scenario = parse(scenario_text(seed, "pico"))
    plain, short = run(scenario), run(scenario, sources=shrunk(payload.sources("pico"), fold=False))
    assert (short.trace, short.samples) == (plain.trace, plain.samples)


def test_shrunk_firmware_answers_every_command_alike():
    table = "sensor2.type=table-ohm sensor2.table=[[100,0],[140,100]] sensor1.type=cvd unit=F"
    lines = ["help", "schema", f"set {table}", "get", "detect", "calibrate sensor1 140", "calibration", "log"]
    lines += ["wiring", "loop-test 4", "simulate pv=1", "extremes", "set tga=1", "lock abcd", "unlock abcd"]
    events = [(2 + n / 2, {"console": line}) for n, line in enumerate(lines)]
    world = {"sensor1.celsius": 60, "sensor2.ohms": 120, "display": "ok"}
    plain = bench(10, {}, world, events)
    short = bench(10, {}, world, events, sources=shrunk(payload.sources("pico"), fold=False))
    assert [reply["ok"] for reply in plain.replies].count(False) == 1
    assert (short.replies, short.display, short.files) == (plain.replies, plain.display, plain.files)
