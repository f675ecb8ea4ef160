"""Reads a matrix file of any shape, and checks that its units make sense."""
