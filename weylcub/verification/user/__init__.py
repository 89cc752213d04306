"""Verification of the nodes and weights that a user brings."""
