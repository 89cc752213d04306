"""Integrands, numerical integrals and approximation."""
