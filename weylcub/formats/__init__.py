"""Writers and readers: text, LaTeX, JSON, CSV, expressions and rule files. Private."""
