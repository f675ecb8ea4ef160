"""The files of a result: plan.json and its formats, tables, and the folder that holds them."""
