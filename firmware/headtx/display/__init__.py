"""The local indicator."""
