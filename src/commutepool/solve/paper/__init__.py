"""The paper's three methods."""

Path = tuple[int, ...]
"""Nodes of the graph G in order, with stops numbered as in a Route. Every master's columns are paths."""
