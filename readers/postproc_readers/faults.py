"""The errors that every reader words alike. A message and its values are taken as by `tr`."""

from postproc.plugin import BadValue, InputError, Location, at, tr, tr_in

LOCATIONS: dict[Location, str] = {"point": tr_in("mesh", "point"), "cell": tr_in("mesh", "cell")}


def file_error(place: object, problem: str, /, **values: object) -> InputError:
    return InputError(at(place, tr(problem, **values)))


def damaged_file(place: object, problem: str, /, **values: object) -> InputError:
    return file_error(place, "{problem}. Write it again.", problem=tr(problem, **values))


def no_whole_step(path: object) -> InputError:
    return file_error(path, "it holds no whole step. Check that the analysis ran.")


def odd_line(path: object, line: int, writer: str) -> InputError:
    return damaged_file(path, "line {line} is not as {writer} writes it", line=line, writer=writer)


def miscounted(noun: str, due: int, held: int) -> ValueError:
    return BadValue("it declares {due} {noun}s and holds {held}", due=due, noun=noun, held=held)
