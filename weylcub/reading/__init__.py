"""Everything that a user types or saves, turned into records."""
