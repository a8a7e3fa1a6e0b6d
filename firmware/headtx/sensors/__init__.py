"""Sensor curves: ohms or millivolts to temperature."""
