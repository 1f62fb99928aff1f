"""The two-stream solar engine of Souza (1995), extended over the whole solar spectrum.

`solve` takes optical properties; `solve_column` takes an atmosphere. Arrays in, arrays out.
"""

from radcore.twostream.column import solve_column
from radcore.twostream.markov import MarkovChain, markov_chain
from radcore.twostream.optics import CLOUD_TYPES, Aerosol, Cloud
from radcore.twostream.profiles import Profile, standard_atmosphere
from radcore.twostream.solver import Fluxes, solve

__all__ = [
    "CLOUD_TYPES",
    "Aerosol",
    "Cloud",
    "Fluxes",
    "MarkovChain",
    "Profile",
    "markov_chain",
    "solve",
    "solve_column",
    "standard_atmosphere",
]
