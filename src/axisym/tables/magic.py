"""What the columns of the MagIC database say about its rows, in whatever form they were saved."""

import re

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.containers import Sheets
from axisym.tables.options import Options
from axisym.tables.table import Table

_OWNERS = ("specimen", "sample", "site")
_OWN_TO_MAGIC = ("tilt_correction", "component", "method_codes", "direction_type")


class Magic:
    """`columns` is empty for other tables. `owner` is what each row was measured on."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options = table, options
        quantities = (*_OWNERS, *_OWN_TO_MAGIC, "quality")
        self.columns = {name: min(table.named[name]) for name in quantities if table.named[name]}
        has_own_columns = self.columns.keys() & _OWN_TO_MAGIC or "dir_dec" in table.headings
        if not table.is_magic and not has_own_columns:
            self.columns = {}
        # In MagIC the quality is g or b. Elsewhere B is a grade.
        grades = table.sampled(self.columns["quality"]) if "quality" in self.columns else []
        if not table.is_magic and {cell.lower() for cell in grades} - {"g", "good", "b", "bad"}:
            del self.columns["quality"]
        self.owner = next((name for name in _OWNERS if name in self.columns), None)

    def _is_plane(self, codes: str) -> bool:
        """A mean (DE-FM) lists the methods of its specimens, and so may any site or sample."""
        if self.owner == "site" or "DE-FM" in codes:
            return False
        return "DE-BFP" in codes and (self.owner == "specimen" or "DE-BFL" not in codes)

    def drop_unfit(self) -> None:
        """Leave out bad rows and the poles of planes, unless the user has asked for just those."""
        asked = {self.table.column(c.column) for c in self.options.where if c.comparison == "="}
        for name, reason, is_unfit in (
            ("quality", "are marked as bad", lambda cell: cell.lower() in ("b", "bad")),
            ("method_codes", "are poles of fitted planes (DE-BFP)", self._is_plane),
            ("direction_type", "are poles of fitted planes", lambda cell: cell == "p"),
        ):
            if name in self.columns and self.columns[name] not in asked:
                self.table.drop(self.table.text(self.columns[name], is_unfit, bool), reason)

    def refuse_mixtures(self, groups: Array | str) -> None:
        """MagIC lists a specimen once for each tilt correction and for each component."""
        table, asked = self.table, {self.table.column(c.column) for c in self.options.where}
        for quantity in [name for name in ("tilt_correction", "component") if name in self.columns]:
            column = self.columns[quantity]
            values = pd.Series(table.text(column, lambda cell: re.sub(r"\.0+$", "", cell)))
            owners = table.text(self.columns[self.owner]) if self.owner else ""
            found = pd.DataFrame({"group": groups, "owner": owners, "value": values})
            if found.groupby("group")["value"].nunique().max() == 1:
                continue
            counts = values.value_counts(sort=False).head(6)
            listed = ", ".join(f"{value or 'blank'} in {n:,} rows" for value, n in counts.items())
            mixture = f"{table.label(column)!r} mixes values ({listed})"
            is_pooled = quantity == "component" and column not in asked and len({*values, ""}) > 2
            if is_pooled or found.drop_duplicates().duplicated(["group", "owner"]).any():
                advice = self.options.spell("where", f"{table.label(column)}={counts.index[0]}")
                raise InputError(f"{mixture}; choose one, as with {advice}")
            table.notes.append(f"{mixture}, so the directions are not all of one kind")

    def drop_repeats(self, groups: Array | str, points: Array) -> None:
        """MagIC lists a site's direction again beside its pole or its intensity."""
        table = self.table
        lists_results = table.is_magic or {"dir_tilt_correction", "dir_dec"} & set(table.headings)
        if self.owner and lists_results and not table.named["measurement"]:
            owners = table.text(self.columns[self.owner])
            again = pd.DataFrame(points).assign(group=groups, owner=owners).duplicated()
            table.drop(again.to_numpy() & (owners != ""), f"repeat a {self.owner}'s direction")

    def clusters(self, sheets: Sheets) -> Array | None:
        """The site of each specimen or sample, or failing that each specimen's sample."""
        name = next((name for name in ("site", "sample") if name in self.columns), None)
        if name is None or name == self.owner:
            return None
        labels = self.table.text(self.columns[name])
        if name == "sample" and (read := dict(sheets).get("samples")):
            links = Magic(read(), self.options)
            if {"sample", "site"} <= links.columns.keys():
                sample, site = (links.table.text(links.columns[key]) for key in ("sample", "site"))
                site_of = dict(zip(sample, site, strict=True))
                name, labels = "site", np.array([site_of.get(s) or s for s in labels], object)
        labels = np.array([label or f"row {row}" for row, label in enumerate(labels)], object)
        if len(set(labels)) == len(labels):
            return None
        self.table.notes.append(f"rows of one {name} are a cluster; if not, say --cluster none")
        return labels
