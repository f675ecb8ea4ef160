"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import sys

__all__ = ["main"]

INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, and exit with the contract's status."""
    try:
        # Nothing is imported before this, as Ctrl-C may come during an import too.
        from commutepool.cli.ctrl_c import quiet_ctrl_c
        from commutepool.cli.streams import forgiving_streams

        with quiet_ctrl_c(), forgiving_streams():
            from commutepool.cli.app import run

            run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
