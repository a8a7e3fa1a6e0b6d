"""The `headtx` command: client, virtual bench and build tools."""
