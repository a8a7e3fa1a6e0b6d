"""MicroPython's interned names, and which function a frame of its VM belongs to, read from the emulated RAM."""

from collections.abc import Iterator

from headtx_tools.bench.runtimes.rp2040.cpu import Cpu

_RAM = 0x20000000
_LAST_QSTR_POOL = 0x20001F24  # in the stock image's `mp_state_ctx` (py/mpstate.h)


class Names:
    def __init__(self, cpu: Cpu) -> None:
        self._word, self._byte = cpu.rp2040.read_uint32, cpu.rp2040.read_uint8
        self._texts: dict[int, str] = {}

    def of_frame(self, code_state: int) -> tuple[str, str]:
        """(file, function). py/bc.h describes the structures and the bytecode's prelude."""
        function = self._word(code_state)
        qstrs, at = self._word(self._word(function + 4) + 8), self._word(function + 12)
        for _ in ("signature", "size"):
            _, at = self._number(at)
        name, _ = self._number(at)
        return self.text_at(qstrs), self.text_at(qstrs + 2 * name)

    def allocations(self) -> Iterator[int]:
        """The addresses of the pools of names, and of each name: some of those begin a chunk of them."""
        word, pool = self._word, self._word(_LAST_QSTR_POOL)
        while pool >= _RAM:
            yield pool
            yield from (word(pool + 24 + 4 * index) for index in range(word(pool + 12)))
            pool = word(pool)

    def _number(self, at: int) -> tuple[int, int]:
        value = 0
        while True:
            byte = self._byte(at)
            value, at = value << 7 | byte & 0x7F, at + 1
            if byte < 0x80:
                return value, at

    def text_at(self, address: int) -> str:
        word, qstr = self._word, self._byte(address) | self._byte(address + 1) << 8
        if qstr not in self._texts:
            pool = word(_LAST_QSTR_POOL)
            while (index := qstr - (word(pool + 4) & 0x7FFFFFFF)) < 0:
                pool = word(pool)
            start, length = word(pool + 24 + 4 * index), self._byte(word(pool + 20) + index)
            self._texts[qstr] = bytes(map(self._byte, range(start, start + length))).decode()
        return self._texts[qstr]
