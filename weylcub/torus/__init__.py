"""Orbit functions, the map X at points, and the systems of coordinates."""
