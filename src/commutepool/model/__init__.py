"""Frozen data that every step shares, and the plan checker."""
