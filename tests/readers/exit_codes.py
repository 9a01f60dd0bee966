"""The exit code that the command would give a case."""

import postproc

PASS, FAIL, BAD_INPUT, INCOMPLETE = range(4)


def exit_code(case):
    try:
        return postproc.check(case, keep_history=False, workers=1).exit_code
    except postproc.InputError:
        return BAD_INPUT
