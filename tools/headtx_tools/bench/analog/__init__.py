"""The sensors, and the circuit between them and the converter."""
