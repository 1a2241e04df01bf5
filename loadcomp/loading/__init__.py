"""A loading condition, and the one pure function that assesses it."""
