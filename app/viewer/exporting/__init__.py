"""Export…: the `convert` command for the sky on show, and running it beside the window."""
