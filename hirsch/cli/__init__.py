"""The `hirsch` command, one file a subcommand."""
