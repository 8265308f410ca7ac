"""Whether a stored study agrees with a printed table.

nbs/replications/tables.ipynb explains and tests this module.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def compare(stored: pd.DataFrame, printed: str | Path) -> pd.DataFrame:
    """Each printed number beside ours, from a table's `load`."""
    labels = dict.fromkeys(["table", "experiment", "test", "quantity"], str)
    cells = pd.read_csv(printed, dtype=labels)
    ours, errors = [], []
    for cell in cells.to_dict("records"):
        row: Any = stored.loc[cell["experiment"], :].loc[cell["test"]]
        quantity = cell["quantity"]
        value = row[quantity]
        n_ours, n_printed = row["replications"], cell["replications"]
        if f"{quantity}_se" in row:
            variance = n_ours * row[f"{quantity}_se"] ** 2
        elif quantity.startswith("reject_"):
            rejections = n_ours * value + n_printed * cell["printed"]
            rate = rejections / (n_ours + n_printed)
            variance = rate * (1 - rate)
        else:
            raise KeyError(f"{quantity} has no standard error.")
        ours.append(value)
        errors.append(np.sqrt(variance * (1 / n_ours + 1 / n_printed)))
    cells = cells.assign(ours=ours, error=errors)
    gap = cells["ours"] - cells["printed"]
    return cells.assign(z=(gap / cells["error"]).where(gap != 0, 0.0))


def side_by_side(cells: pd.DataFrame, table: str) -> pd.DataFrame:
    """One table as 'ours (printed)', with a star where |z| is above 3."""
    cells = cells[cells["table"] == table]
    text = [
        f"{ours:.3f} ({printed:g}){'*' if abs(z) > 3 else ''}"
        for ours, printed, z in cells[["ours", "printed", "z"]].to_numpy(float)
    ]
    quantities = cells["quantity"].str.replace("reject_", "rejects at ")
    shown = cells.assign(text=text, quantity=quantities)
    wide = shown.pivot_table(
        "text",
        index=["experiment", "test"],
        columns="quantity",
        aggfunc="first",
        sort=False,
    )
    return wide.rename_axis(index=["", ""], columns="").fillna("")
