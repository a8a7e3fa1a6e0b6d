"""The local page of `headtx ui`. See docs/ui.md."""
