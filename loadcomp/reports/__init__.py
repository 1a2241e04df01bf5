"""Results put into words, for the command line and the display alike."""
