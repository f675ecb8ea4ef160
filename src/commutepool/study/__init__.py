"""Measures of a plan, the cost model, and studies that compare many plans."""
