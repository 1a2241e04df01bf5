"""The departure log: one SQLite file, append-only, whose entries form a hash chain."""
