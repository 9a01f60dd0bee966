"""The postproc command, in this process."""

from typer.testing import CliRunner

from postproc.cli import app


def command(*arguments, **environment):
    return CliRunner().invoke(app, list(map(str, arguments)), env=environment)
