"""Consistent specification tests for regression models.

The names here are the public interface. The modules beneath them are the
implementation, exported from the notebooks in `nbs/`.
"""

from spectest.base.errors import InputError, SpecTestWarning
from spectest.data import datasets
from spectest.inference.dependent import DependentWild
from spectest.inference.resampling import Parametric
from spectest.inference.result import Result
from spectest.inference.wild import Wild
from spectest.models.glm import GLM
from spectest.models.linear import Linear
from spectest.models.nonlinear import Nonlinear
from spectest.models.nonparametric import Nonparametric
from spectest.models.partially_linear import PartiallyLinear
from spectest.models.sieve import Sieve
from spectest.models.single_index import SingleIndex
from spectest.papers.hsiao_li_racine import hsiao_li_racine, zheng

__all__ = [
    "GLM",
    "DependentWild",
    "InputError",
    "Linear",
    "Nonlinear",
    "Nonparametric",
    "Parametric",
    "PartiallyLinear",
    "Result",
    "Sieve",
    "SingleIndex",
    "SpecTestWarning",
    "Wild",
    "datasets",
    "hsiao_li_racine",
    "zheng",
]
