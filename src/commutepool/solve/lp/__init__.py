"""Linear programs: HiGHS, column generation and its stabilizer."""
