"""Expansions in the orthogonal polynomials, their values and their errors. Private."""
