"""Getting the firmware onto a board: compiling it, packing it, and writing it."""
