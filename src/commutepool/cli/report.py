"""commutepool report"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from commutepool.cli.flags.calendar import CALENDAR_FLAGS
from commutepool.cli.flags.flag import Given, with_flags


@with_flags(*CALENDAR_FLAGS)
def report(
    given: Given,
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")],
    anonymous: Annotated[
        bool | None, Option(help="No ids or exact homes in the report. By default, as it was.")
    ] = None,
) -> None:
    """Write report.html, the tables and the papers again from a saved plan or study."""
    from commutepool.api.saved_result import papers_line, write_views_again

    folder = folder.parent if folder.name == "plan.json" and folder.is_file() else folder
    write_views_again(folder, anonymous=anonymous, **given)
    print(*filter(None, [papers_line(folder)]), f"Open {folder / 'report.html'}", sep="\n")
