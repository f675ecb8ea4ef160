"""From a community, rules and travel times to the problem that solvers see."""
