"""The bridge display."""
