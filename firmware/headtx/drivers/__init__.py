"""One file a chip. A driver knows registers, never sensors or settings."""
