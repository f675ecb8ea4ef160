"""Frozen data that every step shares."""
