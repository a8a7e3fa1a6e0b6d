"""What the subcommands share: options, completion, progress and printing."""
