"""From checked ohms or millivolts to values, each with its quality."""
