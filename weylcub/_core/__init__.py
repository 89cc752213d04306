"""Private groundwork with no Lie theory in it: errors, limits and exact arithmetic."""
