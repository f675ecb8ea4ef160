"""Turns addresses into coordinates, through a service that the user named."""
