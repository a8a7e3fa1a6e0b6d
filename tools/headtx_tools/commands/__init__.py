"""One module a subcommand. Each exposes its click command as `command`; `cli` finds them by name."""
