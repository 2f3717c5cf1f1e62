"""The subcommands of `wigner-tools`."""
