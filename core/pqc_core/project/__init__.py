"""Files, imports and incremental analysis: the one door for the command line and the server."""
