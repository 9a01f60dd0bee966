"""The lazy results model that every reader returns."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Literal

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.doubt import Doubt
from postproc.errors import InputError
from postproc.language import tr
from postproc.results.beam_details import BeamDetails
from postproc.results.mesh import Mesh
from postproc.results.model_facts import ElasticSection, Fibres, Plate, Restraints

Location = Literal["point", "cell"]
LOCATIONS = {"point": tr("point"), "cell": tr("cell")}
ShearStrain = Literal["tensor", "engineering"]


@dataclass(frozen=True)
class Field:
    location: Location
    width: int  # values per point or cell


@dataclass(frozen=True)
class Stage:
    name: str
    steps: range


@dataclass(frozen=True, eq=False)
class Rival:
    """Another way to read a role. It is checked too, and a worse result raises its doubt."""

    role: str
    results: "Results"
    doubt: Doubt
    either_way: bool  # and so does a better one


class Results(ABC):
    """A record in file order and in the solver's units. Only `read` touches field values."""

    def __init__(
        self,
        source: str,
        mesh: Mesh,
        times: Floats,
        fields: Mapping[str, Field],
        stages: Sequence[Stage] | None = None,
    ) -> None:
        if not isinstance(self, NoResults):
            mesh.validate(source)
            _validate_clock(times, source)
        self.source = source
        self.mesh = mesh
        self.times = times
        self.fields = dict(fields)
        self.stages = tuple(stages or _stages_from_clock(times))
        self.warnings: list[str] = []
        self.doubts: list[Doubt] = []  # of how the file was read
        # Keys of [results] that a check needs and the case lacks, each with a note of its choices.
        self.undecided: dict[str, str] = {}
        self.z_is_up = False  # the solver has it so in every model
        self.states_units = False  # and so its values have been converted to the case's
        # Every file that the values come from, for the fingerprint. With none, it reads them all.
        self.files: list[Path] = []
        # Reasons to think that steps are missing. Any of them rules out a pass.
        self.gaps: list[str] = []
        # The file itself shows that the analysis ran to its end, and not only that it was closed.
        self.ended = False
        self.skips: list[str] = []  # those of the gaps that only the clock suggests
        self.clock_tolerance = 0.1  # on a step's length, as times are often printed with few digits
        self.growing = False  # steps are still being added
        self.reads_in_bulk = False  # many steps at a time, outside Python and from any thread
        # Fields that are NaN for certain where they were not recorded, so that zeros are true.
        self.true_zeros: set[str] = set()
        # The rows of cells that the file shows to be soil, springs or rigid links.
        self.not_structural: Ints = np.empty(0, np.int64)
        # The file names each cell's class, so all others bear load, whatever their shape or fields.
        self.rest_is_structural = False
        self.unlisted_elements = 0  # of the model, that may bear load and are not in the mesh
        self.fibres: list[Fibres] = []
        self.beams = BeamDetails()
        self.plates: list[Plate] = []
        self.elastic_sections: list[ElasticSection] = []
        self.restraints: Restraints | None = None  # where the file tells of them
        # Set where the format settles how shear strains, a shell's twist included, are stored.
        self.shear_strain: ShearStrain | None = None
        # For a cell field that only some cells ever have: their rows. The others read as NaN.
        self.defined_on: dict[str, Ints] = {}
        # For a cell field sampled elsewhere than at the default points (a beam's ends; the
        # centre, or 2x2 or 2x2x2 Gauss points in node order): the natural coordinates of each
        # cell's points, as (cells, points, 3), from -1 to 1. Values run point by point. A cell
        # with fewer points repeats its last, in place and in value. A beam uses the first
        # coordinate, a shell's third runs through its thickness, and a triangle or a
        # tetrahedron has one point, at zero.
        self.stations: dict[str, Floats] = {}
        # The file's name for each value of a field, like E13 or SIXZ, which then decides the order.
        self.components: dict[str, tuple[str, ...]] = {}
        # For a tensor without them, where writers disagree: its orders, the likeliest first.
        self.possible_orders: dict[str, tuple[tuple[str, ...], ...]] = {}
        self.aliases: dict[str, str] = {}  # the file's name for a field offered by default name
        self.field_doubts: dict[str, list[Doubt]] = {}  # raised if a check reads the field
        self.rivals: list[Rival] = []  # the host finds them

    @abstractmethod
    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        """For each named field, its values as (steps, rows, width); NaN where it has none.

        Rows are ascending and distinct. Callers do not modify the arrays, which may be of
        single precision.
        """

    def blank_blocks(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        """What `read` gives, before any value is filled in."""
        return {
            name: np.full((len(steps), len(wanted), self.fields[name].width), np.nan)
            for name, wanted in rows.items()
        }

    def close(self) -> None:  # noqa: B027 (a reader that holds nothing open need not define it)
        """Release open files."""


class NoResults(Results):
    """For a case whose checks need no analysis."""

    def __init__(self) -> None:
        super().__init__("", Mesh(np.empty((0, 3)), ()), np.empty(0), {})

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        return {}


def _validate_clock(times: Floats, source: str) -> None:
    if times.ndim != 1 or not len(times):
        raise InputError(
            "{source}: there are no steps. Check that the analysis ran.", source=source
        )
    if not np.isfinite(times).all():
        step = np.flatnonzero(~np.isfinite(times))[0] + 1
        raise InputError(
            "{source}: the time of step {step} is not a number. Correct it.",
            source=source,
            step=step,
        )


def _stages_from_clock(times: Floats) -> list[Stage]:
    """A clock that goes back starts a new stage. Stages are named 1, 2, ..."""
    bounds = [0, *(np.flatnonzero(np.diff(times) < 0) + 1).tolist(), len(times)]
    return [Stage(str(n), range(*steps)) for n, steps in enumerate(pairwise(bounds), start=1)]
