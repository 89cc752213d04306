"""Integers, lattices, sparse polynomials, cyclotomic numbers and balls. No Lie theory."""
