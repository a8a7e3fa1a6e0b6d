"""The virtual bench, on which the unchanged firmware runs."""
