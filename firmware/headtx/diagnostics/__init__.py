"""What can be wrong, and how bad it is."""
