"""The domain Ω, its volume and exact moments. Private."""
