"""Cartan types, root data, Weyl orbits and the dominance order."""
