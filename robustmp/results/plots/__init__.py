"""Drawings of results. Each takes and returns matplotlib axes."""
