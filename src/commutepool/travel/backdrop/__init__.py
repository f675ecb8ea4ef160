"""Cuts the report's backdrop out of a map."""
