"""Grids, cubature rules and their verification. Private."""
