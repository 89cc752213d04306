"""Orbit products, the recurrence, the operator, p_λ, K and coordinates. Private."""
