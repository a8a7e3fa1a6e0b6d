import sys

import micropython

# Before the slow imports: from here on, Ctrl-C on the console is only a byte.
micropython.kbd_intr(-1)

# Frozen firmware looks at no file: one that an earlier release left would come first, and each search is slow.
usual_path = sys.path[:]
sys.path[:] = [".frozen"]
try:
    import headtx  # noqa: F401
except ImportError:
    sys.path[:] = usual_path

from headtx import boot  # noqa: E402

boot.run()
sys.path[:] = usual_path
