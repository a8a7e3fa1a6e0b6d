"""The parts of the rule."""
