"""One module for each regulation: pure functions of a GZ curve, to be read beside the text."""
