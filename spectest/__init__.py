"""Consistent specification tests for regression models.

The names here are the public interface. The modules beneath them are the
implementation, exported from the notebooks in `nbs/`.
"""

from spectest.base.errors import InputError, SpecTestWarning
from spectest.data import datasets
from spectest.inference.result import Result
from spectest.models.linear import Linear
from spectest.models.nonparametric import Nonparametric
from spectest.papers.hsiao_li_racine import hsiao_li_racine, zheng

__all__ = [
    "InputError",
    "Linear",
    "Nonparametric",
    "Result",
    "SpecTestWarning",
    "datasets",
    "hsiao_li_racine",
    "zheng",
]
