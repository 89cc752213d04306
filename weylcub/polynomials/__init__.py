"""The recurrence, the operator, the families and K."""
