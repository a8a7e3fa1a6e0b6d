"""Measurements of the product, for its documentation. They are for development, and are not installed."""
