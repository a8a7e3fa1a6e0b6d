"""A primary master on the bench's loop. Every exchange is held to the standard's times."""

from contextlib import contextmanager

from host_tests.firmware.hart.wire import Master
from host_tests.kit import session, wait

CHARACTER = 11 / 1200
SLAVE_TIMEOUT = 28 * CHARACTER
_PAUSE = 8 * CHARACTER  # after a reply, for the other master's turn


class Loop:
    def __init__(self, bench):
        self.bench = bench
        self.delays = []  # from the end of each answered request to the start of its reply

    def exchange(self, frame):
        bench = self.bench
        ended = bench.hart_send(frame)
        bench.run_until(ended)
        heard = []
        while bench.runtime.now < (heard[-1][0] + _PAUSE if heard else ended + 2 * SLAVE_TIMEOUT):
            wait(bench, _PAUSE / 2)
            heard += bench.hart_receive()
        if heard:
            self.delays.append(heard[0][0] - CHARACTER - ended)
            assert 0 <= self.delays[-1] < SLAVE_TIMEOUT
            assert heard[-1][0] - heard[0][0] < len(heard) * CHARACTER, "the reply has a gap"
        return bytes(byte for _, byte in heard)


@contextmanager
def connected(settings, world, **options):
    """Gives the bench and a master that has found the device with command 0."""
    with session(settings, world, **options) as bench:
        yield bench, Master(Loop(bench).exchange)
        assert not bench.hardware.violations, bench.hardware.violations
