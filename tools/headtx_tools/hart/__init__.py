"""The PC's side of HART: a master on a serial modem, and the tools built on it. See docs/hart-tools.md."""
