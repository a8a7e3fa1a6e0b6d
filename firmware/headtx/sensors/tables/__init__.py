"""One module for each sensor type, written by `make tables`; `headtx.sensors.curve` describes the format."""
