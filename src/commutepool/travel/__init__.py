"""Travel times and distances, and where they come from."""
