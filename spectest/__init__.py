"""Consistent specification tests for regression models.

The names here are the public interface. The modules beneath them are the
implementation, exported from the notebooks in `nbs/`.
"""

from spectest.models.predicted import Predicted
from spectest.base.errors import InputError, SpecTestWarning
from spectest.io import datasets
from spectest.io.files import read_table
from spectest.diagnosis.check import check
from spectest.diagnosis.misfit import Misfit
from spectest.diagnosis.repair import Repaired, repair
from spectest.diagnosis.report import Report
from spectest.inference.bootstrap_test import bootstrap_test
from spectest.inference.dependent import DependentWild
from spectest.inference.schemes import Parametric, Scheme
from spectest.inference.result import Result
from spectest.inference.wild import Wild
from spectest.inference.within_cell import WithinCell
from spectest.models.glm import GLM
from spectest.models.iv import IV
from spectest.models.linear import Linear
from spectest.models.model import Model
from spectest.models.nonlinear import Nonlinear
from spectest.models.nonparametric import Nonparametric
from spectest.models.partially_linear import PartiallyLinear
from spectest.models.quantile import Quantile
from spectest.models.sieve import Sieve
from spectest.models.single_index import SingleIndex
from spectest.papers.ait_sahalia_bickel_stoker import ait_sahalia_bickel_stoker
from spectest.papers.bickel_ritov_stoker import bickel_ritov_stoker
from spectest.papers.bierens import bierens
from spectest.papers.error_distribution import error_test
from spectest.papers.escanciano import escanciano
from spectest.papers.fan_li import fan_li
from spectest.papers.fan_linton import fan_linton
from spectest.papers.hardle_mammen import hardle_mammen
from spectest.papers.horowitz_spokoiny import horowitz_spokoiny
from spectest.papers.hsiao_li_racine import hsiao_li_racine, zheng
from spectest.papers.local_power import local_power
from spectest.papers.whang import whang
from spectest.studies.simulation import Study, simulate

__all__ = [
    "GLM",
    "IV",
    "DependentWild",
    "InputError",
    "Linear",
    "Misfit",
    "Model",
    "Nonlinear",
    "Nonparametric",
    "Parametric",
    "PartiallyLinear",
    "Quantile",
    "Predicted",
    "Repaired",
    "Report",
    "Result",
    "Scheme",
    "Sieve",
    "SingleIndex",
    "SpecTestWarning",
    "Study",
    "Wild",
    "WithinCell",
    "ait_sahalia_bickel_stoker",
    "bickel_ritov_stoker",
    "bierens",
    "bootstrap_test",
    "check",
    "datasets",
    "error_test",
    "escanciano",
    "fan_li",
    "fan_linton",
    "hardle_mammen",
    "horowitz_spokoiny",
    "hsiao_li_racine",
    "local_power",
    "read_table",
    "repair",
    "simulate",
    "whang",
    "zheng",
]
