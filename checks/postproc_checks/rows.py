"""Writing a row of a table in a compiled loop."""

from postproc.plugin import Floats, compiled


@compiled
def put(table: Floats, row: int, values: tuple[float, ...]) -> None:
    """As `table[row] = values`, which is several times slower to run and to compile."""
    for column in range(len(values)):
        table[row, column] = values[column]
