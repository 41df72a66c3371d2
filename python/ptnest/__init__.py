"""Posteriors and evidences by nested sampling and by parallel tempering, over MPI."""

from ptnest.campaign import Campaign, load_campaign
from ptnest.errors import InputError, RankError, SamplingWarning, Stopped
from ptnest.model import Model
from ptnest.priors import Transform
from ptnest.result import Result, load
from ptnest.sampling import analyse, rank, sample

__all__ = [
    "Campaign",
    "InputError",
    "Model",
    "RankError",
    "Result",
    "SamplingWarning",
    "Stopped",
    "Transform",
    "analyse",
    "load",
    "load_campaign",
    "rank",
    "sample",
]
