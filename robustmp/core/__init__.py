"""Numerical building blocks and the records that every method shares."""
