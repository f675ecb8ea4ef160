"""Decides which meeting points each rider is offered. See docs/meeting-points.md."""
