"""Whole jobs, as Python, the command and the server call them: plan, save and load."""
