"""A manuscript, statement by statement: what it claims, for which algebra, and whether it is so."""
