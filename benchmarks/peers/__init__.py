"""The comparison with OR-Tools, VROOM and PyVRP. See docs/benchmarks.md."""
