"""Turns the shapes that rosters come in into one row for each shift of each person."""
