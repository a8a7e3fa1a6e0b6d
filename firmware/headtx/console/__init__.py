"""The text console: bytes in, bytes out."""
