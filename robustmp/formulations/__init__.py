"""Declarative models, and the bridge to the solvers that run them."""
