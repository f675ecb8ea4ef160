"""From a problem to routes and bounds."""
