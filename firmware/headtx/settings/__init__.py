"""The settings: one table, its validation and its stored form."""
