"""A calendar file for each rider: when its events fall, what was sent before, and the files."""
