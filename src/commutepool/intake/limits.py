"""How much input is too much. Each limit is far above real use, and is stated in docs/input.md."""

MAX_ROWS = 1_000_000
