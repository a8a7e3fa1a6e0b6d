import pytest

from headtx_tools.errors import UserError
from headtx_tools.uncertainty.classes import classes, tolerance


@pytest.mark.parametrize(
    ("sensor", "name", "celsius", "kelvin"),
    [
        ("Pt100", "B", 400, 2.3),
        ("Pt1000", "class a", -200, 0.55),
        ("Pt100", "AA", 100, 0.27),
        ("Pt100", "C", 100, 1.6),
        ("Ni100", "DIN", -60, 2.08),
        ("Ni100", "DIN", 100, 1.1),
        ("K", "1", 100, 1.5),
        ("K", "2", 1000, 7.5),
        ("T", "1", 300, 1.2),
        ("S", "1", 1100, 1),
        ("R", "1", 1600, 2.5),
        ("B", "2", 1000, 2.5),
        ("B", "3", 600, 4),
        ("L", "DIN", 800, 6),
    ],
)
def test_limits_are_the_published_ones(sensor, name, celsius, kelvin):
    assert tolerance(sensor, name, celsius) == pytest.approx(kelvin)


@pytest.mark.parametrize(
    ("sensor", "name", "celsius", "message"),
    [("Pt100", "A", 700, "-200 to 650"), ("K", "B", 0, "one of 1, 2"), ("Cu10", "B", 0, "no tolerance class")],
)
def test_a_class_is_not_stretched_beyond_its_sensor_or_range(sensor, name, celsius, message):
    with pytest.raises(UserError, match=message):
        tolerance(sensor, name, celsius)


def test_a_type_lists_its_classes():
    assert [each.name for each in classes("B")] == ["2", "3"]
    assert classes("NTC10k") == ()
