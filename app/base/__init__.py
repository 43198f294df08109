"""Plumbing that knows nothing of graphics."""
