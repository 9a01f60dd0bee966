"""The `postproc` command. It only supervises: a child does the work, and the heavy imports."""

import os
import sys
from contextlib import suppress
from itertools import pairwise

from postproc.language import in_language, tr


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["--version"]) or arguments[-1] == "--help":  # no file is read
        from postproc import cli

        return cli.main()

    from postproc.supervision import Child, Stopped

    try:
        with Child("postproc.cli", "main", *arguments) as child:
            code = child.exit_code()
        os._exit(code)  # sooner than Python winds up
    except Stopped as error:
        problem: object = error
    except (Exception, KeyboardInterrupt) as error:  # Python's own code, 1, means a failure here
        problem = tr("the run could not start ({error!r}).", error=error)
    japanese = "--lang=ja" in arguments or ("--lang", "ja") in pairwise(arguments)
    with suppress(Exception):  # a closed pipe
        from rich.console import Console

        Console(stderr=True).show_cursor()  # which a progress bar hides
        text = in_language(tr("error: {text}", text=problem), "ja" if japanese else "en")
        print(text, file=sys.stderr, flush=True)
    os._exit(2)


if __name__ == "__main__":
    main()
