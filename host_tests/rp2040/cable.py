"""An emulated Pico on a pseudo-terminal, for real serial clients."""

import contextlib
import os
import select
import threading
import tty

_STEP_S = 0.002


@contextlib.contextmanager
def plugged(pico, meddle=lambda data: data):
    """Run the Pico in a thread, and give the name of its port.

    `meddle` sees what the PC sends and returns what arrives. If it raises ConnectionError, the cable is pulled.
    """
    near, far = os.openpty()
    tty.setraw(far)
    stop, errors = threading.Event(), []

    def run():
        try:
            idle = False
            while not stop.is_set():
                typed = os.read(near, 4096) if select.select([near], [], [], _STEP_S if idle else 0)[0] else b""
                pico.send(meddle(typed))
                cycles = pico.awake_cycles
                pico.run_until(pico.now + _STEP_S)
                idle = pico.awake_cycles == cycles
                with contextlib.suppress(BlockingIOError):
                    os.write(near, pico.receive())
        except ConnectionError:
            pass
        except Exception as error:
            errors.append(error)
        finally:
            os.close(near)

    os.set_blocking(near, False)
    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield os.ttyname(far)
    finally:
        stop.set()
        thread.join()
        os.close(far)
        if errors:
            raise errors[0]
