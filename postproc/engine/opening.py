"""Opens the results that a case names."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from postproc.case.arranging import arranged
from postproc.case.source import Source, open_results
from postproc.case.table import validated
from postproc.engine.plan import Plan
from postproc.errors import CaseError
from postproc.results.base import NoResults, Results


@contextmanager
def opened(plan: Plan, given: Results | None = None) -> Iterator[tuple[Source, Results]]:
    table = plan.document.get("results", {})
    if given is not None:
        source = validated(Source, table, "results")
        yield source, arranged(given, source.fields, source.tensor_order)
    elif table or plan.case.members or plan.case.panels or plan.case.regions:
        source, results = open_results(table)
        with closing(results):
            for key, note in results.undecided.items():
                raise CaseError(f"results.{key}", "this is required here: {note}.", note=note)
            yield source, results
    else:
        yield validated(Source, {"length_unit": "mm"}), NoResults()
