"""Settles, alike for every format, which array plays each role and in what order it runs."""

import re
from collections.abc import Mapping, Sequence

from postproc.case.candidates import Candidate, all_candidates, candidates_for, is_flat, order_of
from postproc.doubt import Doubt
from postproc.errors import CaseError, listed
from postproc.language import tr
from postproc.results.base import Results, Rival
from postproc.results.components import PLANE_MATRIX, TENSOR, says_nothing, tensor_order
from postproc.results.roles import ROLES
from postproc.results.unnamed_order import (
    PADDED_MATRIX,
    is_padded_matrix,
    may_be_plane_matrices,
    order_that_fits,
    samples,
)
from postproc.results.views import Rearranged, View

_TENSORS = ("strain", "stress")
_HEAT = re.compile(r"(nd)?temp(erature)?|nt\d*|thstrain|thermal_?(eigen)?strain.*", re.IGNORECASE)

Names = Sequence[str]


def arranged(results: Results, renamed: Mapping[str, str], given_order: Names) -> Results:
    """`renamed` and `given_order` are the case's `fields` and `tensor_order`."""
    arrangement = _Arrangement(results, renamed, tuple(given_order))
    return arrangement.finished()


class _Arrangement:
    def __init__(self, stored: Results, renamed: Mapping[str, str], given: tuple[str, ...]) -> None:
        self._stored, self._renamed, self._given = stored, renamed, given
        self._flat, self._all = is_flat(stored), all_candidates(stored)
        self._views: dict[str, View] = {}
        self._names: dict[str, str] = {}  # by role, as the case knows the field
        self._candidates: dict[str, list[Candidate]] = {}
        self._warnings: list[str] = []
        self._doubts: list[tuple[str, Doubt]] = []
        for role in ROLES:
            self._choose(role)
        self._offer_other_families()
        self._orders: dict[str, Sequence[Names]] = {}  # for tensors with no names; the first holds
        for role in filter(self._names.__contains__, _TENSORS):
            self._order_unnamed(role)
        self._settle_orders()
        self._note_total_strain()

    def finished(self) -> Results:
        rivals = [*self._other_orders(), *self._other_arrays()]
        if not (self._views or rivals or self._warnings or self._doubts):
            return self._stored
        results = Rearranged(self._stored, self._views)  # the caller's own stay as they are
        results.warnings = [*results.warnings, *self._warnings]
        results.rivals = rivals
        for role, doubt in self._doubts:
            name = self._names[role]
            results.field_doubts[name] = [*results.field_doubts.get(name, ()), doubt]
        return results

    def _with(self, others: Mapping[str, View]) -> Results:
        views = self._views | {self._names[role]: view for role, view in others.items()}
        return Rearranged(self._stored, views)

    def _choose(self, role: str) -> None:
        named = self._renamed.get(role)
        if named is not None and named not in self._stored.fields:
            named = named.removeprefix("-")
        if not (own := candidates_for(role, named, self._all)):
            return
        self._names[role], self._candidates[role] = named or role, own
        view = self._by_names(role, own[0])
        self._set(role, view)
        if view.absent:
            warning = tr(
                "'{field}' was recorded without {components}. A check that needs those has "
                "missing data.",
                field=own[0].name,
                components=listed(view.absent),
            )
            self._warnings.append(warning)

    def _set(self, role: str, view: View) -> None:
        name, stored = self._names[role], self._stored
        columns = [column[1:] for column in view.columns]
        if name in stored.fields and columns == [c[1:] for c in View.of(stored, name).columns]:
            self._views.pop(name, None)
        else:
            self._views[name] = view

    def _by_names(self, role: str, one: Candidate) -> View:
        order = order_of(role, one.view.components, self._flat)
        return one.view.ordered(order) if order else one.view

    def _offer_other_families(self) -> None:
        taken = [self._candidates[r][0] for r, n in self._names.items() if n in self._views]
        for one in self._all:
            if one.gathered and not (one in taken and one.name in self._names.values()):
                used = one.name in (*ROLES, *self._stored.fields, *self._views)
                if (name := one.full_name if used else one.name) not in self._stored.fields:
                    self._views.setdefault(name, one.view)

    def _order_unnamed(self, role: str) -> None:
        one, given = self._candidates[role][0], self._given
        names, stored = one.view.components, one.view.fields[0]
        if order := tensor_order(names, self._flat):
            typed = tensor_order(given * (len(names) // max(len(given), 1)), self._flat)
            if given and not one.gathered and typed != order:
                raise CaseError(
                    "results.tensor_order",
                    "the file names the components of '{name}': {components}. Remove the key.",
                    name=one.name,
                    components=listed(names, 9),
                )
        elif given:
            if len(names) % len(given):
                raise CaseError(
                    "results.tensor_order",
                    "it names {count} components, and '{name}' has {width} values. Name each.",
                    count=len(given),
                    name=one.name,
                    width=len(names),
                )
            self._orders[role] = [given]
        elif not says_nothing(names):
            message = tr(
                "The components of '{name}' are named {components}, which are no global axes. "
                "Export the tensor in global axes, or give its order as results.tensor_order.",
                name=one.name,
                components=listed(names, 9),
            )
            self._doubts.append((role, Doubt("component_order", message)))
        elif stored in self._stored.possible_orders:
            self._orders[role] = self._stored.possible_orders[stored]
        elif self._is_plane_and_open(stored):
            if len(names) == 9 and is_padded_matrix(self._stored, stored):
                self._orders[role] = [PADDED_MATRIX]
            elif len(names) in (4, 16) and may_be_plane_matrices(self._stored, stored):
                self._orders[role] = [TENSOR[:4], PLANE_MATRIX]

    def _is_plane_and_open(self, name: str) -> bool:
        # A reader that knows the solver's shear strain, or its points, knows its order too.
        stored = self._stored
        is_open = stored.shear_strain is None and name not in stored.stations
        return is_open and stored.mesh.dimension == 2

    def _settle_orders(self) -> None:
        """A writer stores strain and stress alike, so either settles both."""
        for role in list(self._orders):
            orders, name = self._orders[role], self._names[role]
            if len(orders) > 1 and "displacement" in self._names:
                moves = self._names["displacement"]
                raw = self._with({role: self._candidates[role][0].view})
                if found := order_that_fits(raw, name, moves, orders):
                    alike = [other for other, own in self._orders.items() if own == orders]
                    self._orders |= dict.fromkeys(alike, (found,))
                    warning = tr(
                        "{names} read as {order}, which fits the displacements.",
                        names=listed(f"'{self._names[other]}'" for other in alike),
                        order=" ".join(found),
                    )
                    self._warnings.append(warning)
        for role, orders in self._orders.items():
            self._set(role, self._in_order(self._candidates[role][0], orders[0]))

    def _in_order(self, one: Candidate, names: Names) -> View:
        points, rest = divmod(len(one.view.columns), len(names))
        order = None if rest else tensor_order([*names] * points, self._flat)
        return one.view.ordered(order) if order else one.view

    def _other_orders(self) -> list[Rival]:
        rivals = []
        for role, (taken, *others) in self._orders.items():
            for other in others:
                one = self._candidates[role][0]
                cause = tr(
                    "Nothing settles the order of '{name}'. It is read as {taken}, and may be "
                    "{other}. Give the right one as results.tensor_order.",
                    name=one.name,
                    taken=" ".join(taken),
                    other=" ".join(other),
                )
                results = self._with({role: self._in_order(one, other)})
                rivals.append(Rival(role, results, Doubt("component_order", cause), True))
        return rivals

    def _other_arrays(self) -> list[Rival]:
        rivals = []
        for role, (taken, *others) in self._candidates.items():
            taken = self._as_stored(taken)
            for other in (one for one in others if one.full_name != taken.full_name):
                shared = other.name == taken.name or other.name == role
                cause = tr(
                    "`{role}` is {taken}, and could be {other}. To choose, write {role} = "
                    '"{one}" or "{two}" under [results.fields].',
                    role=role,
                    taken=taken.label,
                    other=other.label,
                    one=taken.full_name if taken.name in (other.name, role) else taken.name,
                    two=other.full_name if shared else other.name,
                )
                self._warnings.append(cause)
                # Free expansion harms no concrete, so the total strain may rightly be higher.
                if other.is_mechanical or not taken.is_mechanical:
                    view = self._by_names(role, other)
                    if role in self._orders and not any(view.components):
                        view = self._in_order(other, self._orders[role][0])
                    # The components that it does have may show that the other is too low.
                    results = self._with({role: view._replace(absent_are_zero=True)})
                    rivals.append(Rival(role, results, Doubt("field_choice", cause), False))
        return rivals

    def _as_stored(self, one: Candidate) -> Candidate:
        return one._replace(name=self._stored.aliases.get(one.name, one.name))

    def _note_total_strain(self) -> None:
        if "strain" not in self._names:
            return
        taken = self._as_stored(self._candidates["strain"][0])
        chosen_over_it = "strain" in self._renamed and any(o.is_mechanical for o in self._all)
        if taken.is_mechanical or chosen_over_it:
            return
        for one in self._all:
            heated = (values.any() for values in samples(self._stored, one.view.fields[0]))
            if _HEAT.fullmatch(one.name) and not one.gathered and any(heated):
                message = tr(
                    "The results hold '{heat}', and '{name}' is not named as the mechanical "
                    "strain. Total strain hides the compression of restrained expansion. Export "
                    "the mechanical strain as mechanical_strain; in CalculiX, ask for ME.",
                    heat=one.name,
                    name=taken.name,
                )
                self._doubts.append(("strain", Doubt("total_strain", message)))
                return
