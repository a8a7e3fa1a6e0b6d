"""What can be wrong, how bad it is, and the records kept of it."""
