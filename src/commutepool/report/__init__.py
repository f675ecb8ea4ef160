"""The pages of a result, their figures and their sentences."""
