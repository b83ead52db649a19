"""Branch-and-bound and enumeration: the methods that prove a bound."""
