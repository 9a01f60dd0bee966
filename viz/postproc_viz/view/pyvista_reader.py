"""Lets `pyvista.read` and `pyvista.get_reader` open result files that pyvista has no reader for."""

from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from pyvista.core.utilities.reader import BaseVTKReader

from postproc.plugin import BadValue, in_space
from postproc_viz.model.scene import rising_clock
from postproc_viz.model.topology import vtk_cells


class _Source(BaseVTKReader):  # type: ignore[misc]
    def UpdateInformation(self) -> None:
        # Plugins do not import each other. The reader is the one named like the suffix.
        name = Path(self._filename).suffix.lower().removeprefix(".")
        reader = entry_points(group="postproc.readers")[name].load()()
        # Values stay in the solver's units, so the unit given here has no effect.
        table = {"path": str(self._filename), "format": name, "length_unit": "mm"}
        self.results = reader.open(reader.Settings.model_validate(table))
        self.clock, self.step = rising_clock(self.results.times), 0

    def Update(self) -> None:
        results, mesh = self.results, self.results.mesh
        grid = pv.UnstructuredGrid(*vtk_cells(mesh), in_space(mesh.points).astype(float))
        grid.cell_data["element_id"], grid.point_data["node_id"] = mesh.element_ids, mesh.node_ids
        grid.field_data["solver_time"] = [results.times[self.step]]
        counts = {"point": len(mesh.points), "cell": mesh.cell_count}
        rows = {name: np.arange(counts[field.location]) for name, field in results.fields.items()}
        for name, (values,) in results.read(range(self.step, self.step + 1), rows).items():
            data = grid.point_data if results.fields[name].location == "point" else grid.cell_data
            data[name] = np.array(in_space(values) if name == "displacement" else values)
        self._data_object = grid


class ResultsReader(pv.BaseReader, pv.TimeReader):  # type: ignore[misc]
    """One step at a time, in the solver's units. Times rise even where the solver's reset."""

    _class_reader = _Source

    @property
    def number_time_points(self) -> int:
        return len(self.reader.clock)

    def time_point_value(self, time_point: int) -> float:
        return float(self.reader.clock[time_point])

    @property
    def active_time_value(self) -> float:
        return self.time_point_value(self.reader.step)

    def set_active_time_point(self, time_point: int) -> None:
        self.reader.step = range(self.number_time_points)[time_point]

    def set_active_time_value(self, time_value: Any) -> None:
        if time_value not in self.time_values:
            raise BadValue(
                "{path} has no step at {time_value}. Use one of time_values.",
                path=self.path,
                time_value=time_value,
            )
        self.set_active_time_point(self.time_values.index(time_value))
