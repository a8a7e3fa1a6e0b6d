"""Trims: small corrections that someone measured against a reference."""
