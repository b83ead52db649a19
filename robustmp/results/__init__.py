"""Immutable results: fits, their certificates, and the ways to show them."""
