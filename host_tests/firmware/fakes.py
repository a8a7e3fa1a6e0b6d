"""A clock that the test moves, and a way to run the core's tasks against it."""

_PERIOD = 1 << 30  # of MicroPython's ticks


class Clock:
    """Its microseconds wrap as MicroPython's do, one second after the start."""

    def __init__(self):
        self.us = 0

    @property
    def now(self):
        return self.us // 1000

    @now.setter
    def now(self, ms):
        self.us = ms * 1000 + self.us % 1000

    def tick(self):
        pass

    def since(self, stamp):
        return self.now - stamp

    def is_over(self, stamp, ms):
        return self.since(stamp) >= ms

    def micros(self):
        return self.add(self.us, -1_000_000)

    def add(self, stamp, delta):
        return (stamp + delta) % _PERIOD

    def between(self, earlier, later):
        return (later - earlier + _PERIOD // 2) % _PERIOD - _PERIOD // 2

    def run(self, task):
        """To its end, waiting as it asks. Returns its result."""
        try:
            while True:
                wait_ms = next(task)
                self.us += 1000 * wait_ms
        except StopIteration as end:
            return end.value
