"""Arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

Out = Annotated[str, Argument(metavar="OUT", help="The folder or URL that holds the releases.")]
ReleaseId = Annotated[
    str | None, Option("--release", metavar="ID", help="A release other than the latest.")
]
Config = Annotated[str | None, Option(metavar="FILE.toml", help="A settings file.")]
Workers = Annotated[
    int | None, Option(min=1, metavar="N", help="Local Dask workers; one per core by default.")
]
NoPrefect = Annotated[
    bool, Option("--no-prefect", help="Run the same stages without the orchestrator.")
]
