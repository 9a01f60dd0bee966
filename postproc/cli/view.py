"""`postproc view`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from postproc.cli.messages import Lang, LangOption, one_message_on_error, warn
from postproc.cli.progress import progress_bar

if TYPE_CHECKING:
    from postproc.report.report import Report


def view(
    source: Annotated[
        Path, typer.Argument(metavar="CASE.toml|DIR", help="A case file, or an --out folder.")
    ],
    picture: Annotated[
        Path | None, typer.Option(metavar="FILE.png", help="Write a picture, with no window.")
    ] = None,
    movie: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .gif or .mp4, with no window.")
    ] = None,
    check: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show this check, not the worst of all.")
    ] = None,
    time: Annotated[
        str | None, typer.Option(metavar="SECONDS", help="The instant to show, or `governing`.")
    ] = None,
    stage: Annotated[
        str | None, typer.Option(metavar="NAME", help="The stage that --time is in.")
    ] = None,
    so_far: Annotated[
        bool, typer.Option("--so-far", help="Show the peak up to each instant.")
    ] = False,
    scale: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="Magnify the deformation this much.")
    ] = None,
    hide: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Leave out a panel, member or region. * is a wildcard."),
    ] = None,
    cut: Annotated[
        str | None, typer.Option(metavar="PLANE", help="Cut the model open, like y or y=2.5.")
    ] = None,
    panel: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show this panel alone, flat.")
    ] = None,
    width: Annotated[
        int | None, typer.Option(metavar="PIXELS", help="The width of the picture or movie.")
    ] = None,
    lang: LangOption = Lang.en,
) -> None:
    """See utilization over time in 3D, or write a picture or a movie of it.

    Exits with 0 whatever the verdict, and with 2 if it cannot be shown.
    """

    def checked() -> "Report":
        from postproc import api

        with progress_bar(lang.language) as progress:
            report = api.check(source, progress=progress)
        warn(report.warnings, lang.language)
        return report

    with one_message_on_error(lang.language):
        from postproc import registry
        from postproc.report.folder import stale_warnings

        warn(stale_warnings(source), lang.language)
        registry.load("viewers", "command")(
            source if source.is_dir() else checked,
            language=lang.language,
            warn=lambda warnings: warn(warnings, lang.language),
            picture=picture,
            movie=movie,
            check=check,
            time=time,
            stage=stage,
            so_far=so_far,
            scale=scale,
            hide=hide or (),
            cut=cut,
            panel=panel,
            width=width,
        )
