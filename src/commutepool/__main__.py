"""`python -m commutepool` is the command."""

from commutepool.cli import main

main()
