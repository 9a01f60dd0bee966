"""The `members` key of a check's tables."""

from collections.abc import Iterable, Mapping
from typing import Protocol, TypeVar

from postproc.plugin import CaseError, Member, listed, tr, unknown

Names = tuple[str, ...] | None
Target = TypeVar("Target")


class _NamesMembers(Protocol):
    @property
    def members(self) -> Names: ...


def named_members(members: Mapping[str, Target], names: Names, table: str) -> list[Target]:
    """By default all."""
    for name in names or ():
        if name not in members:
            raise CaseError(f"{table}.members", unknown("member", name, members))
    return [members[name] for name in dict.fromkeys(names or members)]


def table_of_each_member(
    check: str, tables: Mapping[str, _NamesMembers], members: Mapping[str, Member]
) -> dict[str, str]:
    """The name of the one table that each member is in."""
    owners: dict[str, str] = {}
    for name, table in tables.items():
        if not members:
            raise CaseError(f"{check}.{name}", "the case has no members. Add [members.NAME].")
        for member in named_members(members, table.members, f"{check}.{name}"):
            if (owner := owners.setdefault(member.name, name)) != name:
                raise CaseError(
                    f"{check}.{name}.members",
                    "'{member}' is in [{check}.{owner}] already. List it once.",
                    member=member.name,
                    check=check,
                    owner=owner,
                )
    return owners


def left_out(check: str, members: Iterable[str], lists: Iterable[Names]) -> list[str]:
    """A warning of the members that are in none of the lists. No list means all of them."""
    lists = list(lists)
    rest = [name for name in members if all(names and name not in names for names in lists)]
    if not lists or not rest:
        return []
    names = listed(rest, most=len(rest))
    return [tr("{check}: `members` leaves out {names}.", check=check, names=names)]
