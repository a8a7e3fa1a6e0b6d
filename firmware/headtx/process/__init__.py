"""From sensor values to the loop current."""
