"""Records, turned into documents and then into text, LaTeX, JSON, CSV or other systems."""
