import micropython

# Before the slow imports: from here on, Ctrl-C on the console is only a byte.
micropython.kbd_intr(-1)

from headtx import loader  # noqa: E402

loader.install()

from headtx import boot  # noqa: E402

boot.run()
