"""Long studies, kept as small files that cannot go stale unnoticed.

nbs/replications/tables.ipynb explains and tests this module.
"""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from spectest.studies.simulation import Design, Record, Study, Test, simulate

N_RERUN = 2  # replications of each experiment that `load` reruns


@dataclass(frozen=True)
class Experiment:
    """A design, and the tests to run on it."""

    design: Design
    tests: Mapping[str, Test]
    replications: int = 1000
    record: Record | None = None
    summarise: Callable[[Study], pd.DataFrame] | None = None  # extra columns

    def run(self, name: str, count: int, n_jobs: int | None = None) -> Study:
        """The first `count` replications."""
        return simulate(
            self.design,
            self.tests,
            n_replications=count,
            rng=zlib.crc32(name.encode()),
            n_jobs=n_jobs,
            record=self.record,
        )


def first_outcomes(study: Study) -> pd.DataFrame:
    """The first replications' outcomes, a row for each test."""
    parts = {"statistic": study.statistics, "pvalue": study.pvalues}
    return pd.DataFrame(
        {
            f"{name}_{i}": values.iloc[i]
            for name, values in parts.items()
            for i in range(N_RERUN)
        }
    )


def summary_rows(
    name: str, experiment: Experiment, n_jobs: int
) -> pd.DataFrame:
    """Run an experiment in full, and give the rows that are stored for it."""
    study = experiment.run(name, experiment.replications, n_jobs)
    rates = study.rejection_rates().rename(columns="reject_{:.2f}".format)
    counts = rates[[]].assign(
        seed=study.seed,
        replications=experiment.replications,
        failed=study.pvalues.isna().sum(),
    )
    more = [experiment.summarise(study)] if experiment.summarise else []
    rows = pd.concat([counts, rates, *more, first_outcomes(study)], axis=1)
    return pd.concat({name: rows}, names=["experiment", "test"])


@dataclass(frozen=True)
class StoredTable:
    """Experiments, and the file that holds their results."""

    path: str | Path
    experiments: Mapping[str, Experiment]

    def _read(self) -> dict[str, pd.DataFrame]:
        if not Path(self.path).exists():
            return {}
        labels = {"experiment": str, "test": str}
        table = pd.read_csv(self.path, dtype=labels).set_index(list(labels))
        return {str(k): rows for k, rows in table.groupby(level=0, sort=False)}

    def _is_fresh(self, name: str, stored: Mapping[str, pd.DataFrame]) -> bool:
        experiment = self.experiments[name]
        if name not in stored:
            return False
        rows = stored[name].droplevel(0)
        if list(rows.index) != list(experiment.tests):
            return False
        again = first_outcomes(experiment.run(name, N_RERUN))
        same = np.allclose(
            rows[again.columns], again, rtol=1e-3, atol=1e-9, equal_nan=True
        )
        return same and bool(
            (rows["replications"] == experiment.replications).all()
        )

    def load(self) -> pd.DataFrame:
        """The stored results, once they are seen to be current."""
        stored = self._read()
        stale = [n for n in self.experiments if not self._is_fresh(n, stored)]
        if stale:
            raise RuntimeError(
                f"{self.path} is out of date for {stale}. Run this notebook "
                "with `python3 dev.py execute --slow`."
            )
        return pd.concat([stored[name] for name in self.experiments])

    def update(self, n_jobs: int = -1) -> None:
        """Run the experiments that are missing or out of date."""
        stored = self._read()
        Path(self.path).parent.mkdir(parents=True, exist_ok=True)
        for name, experiment in self.experiments.items():
            if not self._is_fresh(name, stored):
                stored[name] = summary_rows(name, experiment, n_jobs)
                table = pd.concat(
                    [stored[n] for n in self.experiments if n in stored]
                )
                draft = Path(f"{self.path}.part")
                table.to_csv(draft, float_format="%.7g", lineterminator="\n")
                draft.replace(self.path)
