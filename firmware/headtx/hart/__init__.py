"""HART 7: bytes in, bytes out."""
