"""Compares the working tree with another commit, in one run."""
