"""The `axisym` command."""
