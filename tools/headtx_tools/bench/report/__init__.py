"""A run's result as a timeline, as tables and as a plot."""
