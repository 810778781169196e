"""What the columns of the MagIC database say about its rows, in whatever form they were saved."""

import re

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.containers import Sheets
from axisym.tables.options import Options
from axisym.tables.table import Rows, Table

_OWNERS = ("specimen", "sample", "site")
_OWN_TO_MAGIC = ("tilt_correction", "component", "method_codes", "direction_type")


class Magic:
    """`columns` is empty for other tables. `owner` is what each row was measured on."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options = table, options
        quantities = (*_OWNERS, *_OWN_TO_MAGIC, "quality")
        self.columns = {name: min(table.named(name)) for name in quantities if table.named(name)}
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

    def without_unfit(self, rows: Rows) -> Rows:
        """Leave out bad rows and the poles of planes, unless the user has asked for just those."""
        asked = {self.table.column(c.column) for c in self.options.where if c.comparison == "="}
        for name, reason, is_unfit in (
            ("quality", "are marked as bad", lambda cell: cell.lower() in ("b", "bad")),
            ("method_codes", "are poles of fitted planes (DE-BFP)", self._is_plane),
            ("direction_type", "are poles of fitted planes", lambda cell: cell == "p"),
        ):
            if name in self.columns and self.columns[name] not in asked:
                unfit = rows.convert(self.columns[name], is_unfit, bool)
                if unfit.all():
                    raise InputError(f"all its rows {reason}")
                if unfit.any():
                    self.table.notes.append(f"left out {unfit.sum():,} row(s) that {reason}")
                rows = rows.only(~unfit)
        return rows

    def refuse_mixtures(self, rows: Rows, groups: Array) -> None:
        """MagIC lists a specimen once for each tilt correction and for each component."""
        for quantity in ("tilt_correction", "component"):
            if quantity in self.columns:
                self._refuse_mixture(rows, groups, quantity, self.columns[quantity])

    def _refuse_mixture(self, rows: Rows, groups: Array, quantity: str, column: int) -> None:
        table, owners = self.table, rows.text(self.columns[self.owner]) if self.owner else ""
        values = rows.convert(column, lambda cell: re.sub(r"\.0+$", "", cell), object)
        found = pd.DataFrame({"group": groups, "owner": owners, "value": values}).drop_duplicates()
        if found.groupby("group")["value"].nunique().max() == 1:
            return
        counts = pd.Series(values).value_counts(sort=False).head(6)
        listed = ", ".join(f"{value or 'blank'} in {n:,} rows" for value, n in counts.items())
        mixture = f"{table.label(column)!r} mixes values ({listed})"
        is_chosen = any(table.column(c.column) == column for c in self.options.where)
        is_pooled = quantity == "component" and not is_chosen and len(set(values) - {""}) > 1
        if is_pooled or found.duplicated(["group", "owner"]).any():
            advice = self.options.spell("where", f"{table.label(column)}={counts.index[0]}")
            raise InputError(f"{mixture}; choose one, as with {advice}")
        table.notes.append(f"{mixture}, so the directions are not all of one kind")

    def repeats(self, rows: Rows, groups: Array, points: Array) -> Array:
        """MagIC lists a site's direction again beside its pole or its intensity."""
        table = self.table
        lists_results = table.is_magic or {"dir_tilt_correction", "dir_dec"} & set(table.headings)
        if self.owner is None or not lists_results or table.named("measurement"):
            return np.zeros(len(rows), bool)
        owners = rows.text(self.columns[self.owner])
        again = pd.DataFrame(points).assign(group=groups, owner=owners).duplicated().to_numpy()
        if count := (again := again & (owners != "")).sum():
            table.notes.append(f"left out {count:,} row(s) that repeat a {self.owner}'s direction")
        return again

    def clusters(self, rows: Rows, sheets: Sheets) -> Array | None:
        """The site of each specimen or sample, or failing that each specimen's sample."""
        name = next((name for name in ("site", "sample") if name in self.columns), None)
        if name is None or name == self.owner:
            return None
        labels = rows.text(self.columns[name])
        if name == "sample" and "samples" in sheets:
            samples = Magic(sheets["samples"](), self.options)
            if {"sample", "site"} <= samples.columns.keys():
                links = samples.table.rows(text=samples.columns.values())
                sample, site = (links.text(samples.columns[key]) for key in ("sample", "site"))
                site_of = dict(zip(sample, site, strict=True))
                name, labels = "site", np.array([site_of.get(s) or s for s in labels], object)
        labels = np.array([label or f"row {row}" for row, label in enumerate(labels)], object)
        if len(set(labels)) == len(labels):
            return None
        self.table.notes.append(f"rows of one {name} are a cluster; if not, say --cluster none")
        return labels
