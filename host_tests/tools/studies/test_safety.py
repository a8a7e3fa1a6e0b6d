from math import inf

import pytest

from studies import safety

BY_NAME = {fault.name: fault for fault in safety.FAULTS}


@pytest.mark.parametrize(("column", "timeout"), [(safety.COLUMNS[0], 1.0), (safety.COLUMNS[2], 0.4)])
def test_hang_is_timed_at_the_dac_s_own_timeout_less_the_time_since_its_last_write(column, timeout):
    for alarm, back in safety.delays(BY_NAME["CPU hang"], column, "Pt100", moments=2):
        assert timeout - 0.11 < alarm <= timeout
        assert 2 < back < 4


def test_fault_that_gives_no_alarm_shows_as_never():
    harmless = safety.Fault("", ({"terminals": 30},), {"terminals": 25})
    assert list(safety.delays(harmless, safety.COLUMNS[0], "Pt100", moments=1)) == [(inf, inf)]
