"""One circuit each: getting a wanted current onto the wires, and reading it back."""
