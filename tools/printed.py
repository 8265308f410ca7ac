"""Whether a stored study agrees with a printed table"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def compare(stored: pd.DataFrame, printed: str | Path) -> pd.DataFrame:
    "Each printed number beside ours, from a table's `load`."
    labels = dict.fromkeys(["table", "experiment", "test", "quantity"], str)
    cells = pd.read_csv(printed, dtype=labels)
    ours, errors = [], []
    for cell in cells.to_dict("records"):
        row: Any = stored.loc[cell["experiment"], :].loc[cell["test"]]
        value, n, m = (
            row[cell["quantity"]],
            row["replications"],
            cell["replications"],
        )
        if f"{cell['quantity']}_se" in row:
            variance = n * row[f"{cell['quantity']}_se"] ** 2
        elif cell["quantity"].startswith("reject_"):
            rate = (n * value + m * cell["printed"]) / (n + m)
            variance = rate * (1 - rate)
        else:
            raise KeyError(f"{cell['quantity']} has no standard error.")
        ours.append(value)
        errors.append(np.sqrt(variance * (1 / n + 1 / m)))
    cells = cells.assign(ours=ours, error=errors)
    gap = cells["ours"] - cells["printed"]
    return cells.assign(z=(gap / cells["error"]).where(gap != 0, 0.0))


def side_by_side(cells: pd.DataFrame, table: str) -> pd.DataFrame:
    "One table as 'ours (printed)', with a star where |z| is above 3."
    cells = cells[cells["table"] == table]
    text = [
        f"{ours:.3f} ({printed:g})" + "*" * bool(abs(z) > 3)
        for ours, printed, z in cells[["ours", "printed", "z"]].to_numpy(float)
    ]
    rows, names = ["experiment", "test"], cells["quantity"]
    quantities = names.str.replace("reject_", "rejects at ")
    shown = cells.assign(text=text, quantity=quantities)
    wide = shown.pivot_table("text", rows, "quantity", "first", sort=False)
    return wide.rename_axis(index=["", ""], columns="").fillna("")
