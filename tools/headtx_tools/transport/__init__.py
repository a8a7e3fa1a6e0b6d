"""What carries console lines to a transmitter. The client, the HART master and the bench all build on it."""
