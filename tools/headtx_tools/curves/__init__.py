"""The sensors' reference functions, and the generator that turns them into the firmware's tables."""
