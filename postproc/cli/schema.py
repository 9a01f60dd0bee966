"""`postproc schema`."""

import json
import sys
from contextlib import redirect_stdout

from postproc.cli.messages import one_message_on_error, print_whole_or_in_part


def schema() -> None:
    """Print the case file's JSON schema, for an editor."""
    with one_message_on_error():
        from postproc.starting.case_schema import case_schema

        with redirect_stdout(sys.stderr):
            found = case_schema()
        print_whole_or_in_part(json.dumps(found, indent=2))
