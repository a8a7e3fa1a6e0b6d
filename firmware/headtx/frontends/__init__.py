"""One circuit each: from a converter and its wiring to checked ohms or millivolts."""
