import math

import pytest

from headtx.frontends.track import Track
from host_tests.firmware.fakes import Clock


@pytest.fixture(params=[0, -50_000, -150_000], ids=["plain", "wrap between the points", "wrap after them"])
def at(request):
    """The stamp of so many milliseconds."""
    return lambda ms: Clock().add(request.param, 1000 * ms)


@pytest.fixture
def ramp(at):
    return Track(Clock(), (at(0), 10.0), (at(100), 11.0))


def test_line_runs_through_the_last_two_points(ramp, at):
    assert [ramp.at(at(ms)) for ms in (0, 50, 300)] == pytest.approx([10, 10.5, 13])
    ramp.add((at(300), 7.0))
    assert ramp.at(at(400)) == pytest.approx(5)


def test_ramp_is_not_taken_to_go_on_for_long(ramp, at):
    assert ramp.at(at(5000)) == 11


@pytest.mark.parametrize(
    ("value", "continues"),
    [(12, True), (12.1, True), (11.005, True), (11.5, False), (12.5, False), (10, False), (math.nan, False)],
)
def test_point_continues_on_the_line_or_level_with_its_end(ramp, at, value, continues):
    assert ramp.continues((at(200), value), 0.01) == continues


def test_nothing_continues_an_empty_track():
    assert not Track(Clock()).continues((0, 0.0), 1e9)


def test_one_point_is_a_level(at):
    level = Track(Clock(), (at(0), 5.0))
    assert [level.continues((at(100), value), 0.1) for value in (4.85, 4.95, 5.05, 5.15)] == [False, True, True, False]


def test_two_points_at_one_moment_divide_nothing():
    assert Track(Clock(), (7, 1.0), (7, 2.0)).at(7) == 2


@pytest.mark.parametrize(("value", "passes"), [(12.05, True), (12.2, False), (11.8, False), (math.nan, False)])
def test_line_passes_only_if_every_point_is_near(ramp, at, value, passes):
    assert ramp.passes([(at(50), 10.5), (at(200), value), (at(300), 13.0)], 0.1) == passes
