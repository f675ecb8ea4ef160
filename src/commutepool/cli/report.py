"""commutepool report"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")],
    anonymous: Annotated[
        bool | None, Option(help="No ids or exact homes in the report. By default, as it was.")
    ] = None,
) -> None:
    """Write report.html and the tables again from a saved plan or study."""
    from commutepool.api.saved_result import write_views_again

    folder = folder.parent if folder.name == "plan.json" and folder.is_file() else folder
    write_views_again(folder, anonymous=anonymous)
    print(f"Open {folder / 'report.html'}")
