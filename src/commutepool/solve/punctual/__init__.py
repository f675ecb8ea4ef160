"""Routes and stop times that are on time on ordinary days. See docs/traffic.md."""
