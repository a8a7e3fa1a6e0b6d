"""From conversions to checked sensor values."""
