"""The domain Ω, its masses and exact moments."""
