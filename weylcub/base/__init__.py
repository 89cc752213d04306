"""Errors, limits, progress, caches and the libraries that load late. They lie under everything."""
