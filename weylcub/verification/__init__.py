"""Proofs of rules and identities, and the verdicts on users' rules."""
