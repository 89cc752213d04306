"""What each result shows: its text and formulas, its JSON and its tables."""
