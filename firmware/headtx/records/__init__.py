"""What is kept of the past: the event log, the lifetime figures and the flight recording."""
