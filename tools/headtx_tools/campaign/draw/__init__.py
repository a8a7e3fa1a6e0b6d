"""The parts from which a random scenario is drawn."""
