"""Formulas as trees: the one grammar that reads them, and the one printer that writes them."""
