"""Solves one MIP in a process of its own, which can be ended at any moment.

On a large model HiGHS goes for seconds without reading the clock or a callback. This file is also that
process's script, so it imports nothing from the package.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from typing import Any

_POLL_S = 0.05
_LP_PARTS = "num_col_", "num_row_", "col_cost_", "col_lower_", "col_upper_", "row_lower_", "row_upper_"
_MATRIX_PARTS = "start_", "index_", "value_"


def solve_apart(
    highs: Any, integer: list[int], start: list[float], options: dict[str, Any], spent: Callable[[], bool]
) -> tuple[list[float], bool]:
    """The best point found from the feasible `start` until `spent()`, and whether it is optimal."""
    highs.ensureColwise()
    lp = highs.getLp()
    parts = [getattr(lp, name) for name in _LP_PARTS], [getattr(lp.a_matrix_, name) for name in _MATRIX_PARTS]
    best = start, False
    # Its own session, or on Windows its own group, spares it the terminal's Ctrl-C.
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    with tempfile.TemporaryFile() as answers:
        command = [sys.executable, "-P", __file__]
        with (
            contextlib.suppress(BrokenPipeError),  # It was killed before it had read the question.
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=answers, **apart) as process,
        ):
            try:
                assert process.stdin is not None
                pickle.dump((*parts, integer, start, options), process.stdin)
                process.stdin.flush()
                while process.poll() is None and not spent():
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        process.wait(_POLL_S)
            finally:
                process.kill()
        answers.seek(0)
        with contextlib.suppress(EOFError, pickle.UnpicklingError):  # The last answer may be cut short.
            while True:
                best = pickle.load(answers)
    return best


def _end_with_parent() -> None:
    """On every system, the pipe closes when the parent ends, however it does."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _main() -> None:
    lp_parts, matrix_parts, integer, start, options = pickle.load(sys.stdin.buffer)
    import highspy  # Only now, as the parent cannot watch the clock until its question is read.

    threading.Thread(target=_end_with_parent, daemon=True).start()
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in options.items():
        highs.setOptionValue(name, value)
    lp, point = highspy.HighsLp(), highspy.HighsSolution()
    for owner, names, parts in (lp, _LP_PARTS, lp_parts), (lp.a_matrix_, _MATRIX_PARTS, matrix_parts):
        for name, part in zip(names, parts, strict=True):
            setattr(owner, name, part)
    highs.passModel(lp)
    highs.changeColsIntegrality(len(integer), integer, [1] * len(integer))
    point.col_value = start
    highs.setSolution(point)

    def answer(values: Any, *, optimal: bool) -> None:
        pickle.dump((list(map(float, values)), optimal), sys.stdout.buffer)
        sys.stdout.buffer.flush()

    highs.cbMipImprovingSolution.subscribe(lambda event: answer(event.data_out.mip_solution, optimal=False))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        answer(highs.getSolution().col_value, optimal=True)


if __name__ == "__main__":
    _main()
