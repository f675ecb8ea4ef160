"""The main job: from a community, through travel times and a solver, to a checked plan."""
