"""The `[study]` table."""

from typing import Annotated, Literal

from pydantic import Field

from postproc.case.table import Table


class StudyTable(Table):
    mean: Annotated[bool, Field(strict=True)] = False
    decided_by: Literal["worst", "mean"] = "worst"

    @property
    def shows_mean(self) -> bool:
        return self.mean or self.decided_by == "mean"
