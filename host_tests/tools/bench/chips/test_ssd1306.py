from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headtx_tools.bench.chips.ssd1306 import Ssd1306
from headtx_tools.bench.chips.violations import Referee, Violations

EVERYTHING = {(x, y) for x in range(128) for y in range(64)}


class Module:
    def __init__(self, *transfers):
        self.violations = Violations()
        self.chip = Ssd1306(Random(1), Referee("chip", self.violations), expected=True)
        for transfer in transfers:
            self.chip.start()
            self.chip.write(0, bytes.fromhex(transfer))

    def lit(self, t=1):
        return {(x, y) for y, row in enumerate(self.chip.picture(t)) for x, on in enumerate(row) if on}


def cleared(*transfers):
    return Module("00 2000 a1 c8 8d14 af", "40" + "00" * 1024, *transfers)


@pytest.mark.parametrize(
    ("transfers", "pixels"),
    [
        (["00 21 0a0b 22 0203", "40 01 02 04 08 10"], {(10, 20), (11, 17), (10, 26), (11, 27)}),  # the fifth wraps
        (["00 2001 21 0a0b 22 0203", "40 01 02 04"], {(10, 16), (10, 25), (11, 18)}),
        (["00 2002 b7 0e 17", "40 01 02 04"], {(126, 58), (127, 57)}),  # the page stays
        (["80 21", "80 05", "80 7f c0 01 c0 02 40 04 08"], {(5, 0), (6, 1), (7, 2), (8, 3)}),
        (["40 01", "00 a0", "40 01"], {(0, 0), (126, 0)}),  # the remap leaves old data where it is
        (["40 01", "00 c0"], {(0, 63)}),  # the scan direction does not
        (["40 01", "00 48"], {(0, 56)}),
        (["40 01", "00 c0 d308"], {(0, 7)}),
        (["40 01", "00 a81f"], {(0, 32)}),
        (["40 07", "00 da02"], {(0, 0), (0, 2), (0, 4)}),  # the setting for 32 rows leaves gaps
        (["40 01", "00 da32"], {(0, 1)}),
        (["40 01", "00 a7"], EVERYTHING - {(0, 0)}),
        (["00 a5"], EVERYTHING),
        (["40 01", "00 ae"], set()),
        (["40 01", "00 8d10"], set()),
    ],
)
def test_commands_place_the_pixels_as_the_data_sheet_says(transfers, pixels):
    module = cleared(*transfers)
    assert module.lit() == pixels
    assert module.violations.entries == []


def test_it_lights_after_100_ms_with_whatever_is_in_its_ram():
    module = Module("00 8d14 af")
    assert Module().lit() == module.lit(0.09) == set()
    assert 3500 < len(module.lit(0.11)) < 4700


@pytest.mark.parametrize(
    ("transfers", "offence"),
    [
        (["00 af"], "without the charge pump"),
        (["ae e3"], "0xae is not a control byte"),
        (["00 ff"], "0xff is not a command"),
        (["00 2003"], "does not take 03"),
        (["00 2000 21 0080"], "does not take 00 80"),
        (["00 21 007f"], "not for page addressing"),
        (["00 2000 b1"], "outside page addressing"),
        (["00 81", "40 00"], "before the last argument"),
        (["00 2f"], "not modelled"),
    ],
)
def test_mistakes_are_violations(transfers, offence):
    ((_, what),) = Module(*transfers).violations.entries
    assert offence in what


@given(st.lists(st.binary(max_size=20).map(bytes.hex), max_size=6))
def test_a_full_set_up_recovers_from_any_bytes(noise):
    setup = "00" + "e3" * 6 + "2000 21007f 220007 40 a1 a4 a6 a83f c8 d300 da12 8d14 af"
    module = Module(*("00" + text for text in noise), *noise, setup, "40 01" + "00" * 1023)
    assert module.lit() == {(0, 0)}
