"""One module for each sensor type, written by `make tables`; `headtx.sensors.cubics` describes the format."""
