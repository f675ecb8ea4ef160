"""commutepool serve"""

from pathlib import Path
from typing import Annotated

from typer import Option

from commutepool.cli.flags.flag import Given, with_flags
from commutepool.cli.flags.run import RUN_FLAGS
from commutepool.cli.flags.table import GEOCODER_FLAGS
from commutepool.cli.flags.travel import MAP_FLAGS


@with_flags(
    *(flag for flag in MAP_FLAGS if flag.name != "--roads"),
    *GEOCODER_FLAGS,
    *(flag for flag in RUN_FLAGS if flag.name in ("--workers", "--scheduler")),
)
def serve(
    given: Given,
    host: Annotated[str, Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int | None, Option(metavar="N", min=0, max=65535, help="The port. 8642 if it is free; 0 takes any.")
    ] = None,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Where plans are kept. Your user's data folder by default.")
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open the app in a browser.")] = False,
    allow_host: Annotated[
        list[str] | None, Option(metavar="NAME", help="Another name of this server. May be repeated.")
    ] = None,
    runs: Annotated[int, Option(metavar="N", min=1, max=256, help="Plans that run at once.")] = 2,
    max_upload: Annotated[float, Option(metavar="MB", min=0.01, help="The largest request.")] = 200,
    roads: Annotated[
        list[Path] | None, Option(metavar="FILE", help="An OpenStreetMap extract to offer. May be repeated.")
    ] = None,
) -> None:
    """Start the web app and its API."""
    import platformdirs

    from commutepool.server.config import Config
    from commutepool.server.listen import listen

    folder = (data or platformdirs.user_data_path("commutepool")).absolute()
    maps = [path.absolute() for path in roads or ()]
    config = Config(folder, runs, max_upload, (host, *(allow_host or ())), maps, given)
    listen(config, host, port, opens_browser=not no_browser)
