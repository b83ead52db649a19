"""Measures speed, memory and solution quality, and writes the tables of docs/performance.md."""
