"""Invented names. Some words are on every other order, and some on hardly any."""

# ruff: noqa: SIM905 - as lists, these words would take a line each

from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import TypeVar

T = TypeVar("T")

_SYLLABLES = """
    al bar ben bro cal cor dal den dor el fal fen gar glen hal har iv jor kel kin lan lor mar mel
    nor oak pel quin ral ros sel stan tal tor ul val ven wes win yar zel ton wick ford by ley mont
""".split()
_TRADES = """
    Supply Industrial Components Metals Packaging Electric Logistics Plastics Tooling Services
    Chemicals Fasteners Instruments Textiles Hydraulics Print
""".split()
_THINGS = """
    bolt washer bracket cable bearing gasket valve hose filter sensor label carton glove blade
    switch relay pump seal spring hinge panel tube sheet rod clamp nozzle fuse lamp battery toner
    adhesive solvent coupling flange pulley belt sprocket motor housing shim rivet anchor drill
    reamer caster pallet strap liner thermostat manifold actuator regulator transformer encoder
""".split()
_MATERIALS = """
    steel stainless aluminum brass nylon rubber copper zinc-plated ceramic titanium acrylic
    polyester carbon bronze silicone galvanized
""".split()
_SERVICES = """
    Repair Calibration Inspection Cleaning Installation Training Freight Rental Maintenance Survey
""".split()
_PURPOSES = ["Restock", "Parts", "Supplies", "Spares", "Materials", "Tooling", "Urgent parts"]


def skewed(chance: Random, choices: Sequence[T], count: int) -> list[T]:
    """By Zipf's law, flattened at the top so that no one choice takes a tenth of all."""
    weights = accumulate(1 / (rank + 3) for rank in range(len(choices)))
    return chance.choices(choices, cum_weights=list(weights), k=count)


def proper_name(chance: Random) -> str:
    return "".join(chance.choices(_SYLLABLES, k=3)).capitalize()


def vendor_name(chance: Random) -> str:
    return f"{proper_name(chance)} {chance.choice(_TRADES)}"


def item_name(chance: Random) -> str:
    [thing], [material] = skewed(chance, _THINGS, 1), skewed(chance, _MATERIALS, 1)
    return f"{proper_name(chance)} {thing}, {material}, {chance.randrange(4, 400)} mm"


def service_name(chance: Random) -> str:
    return f"{chance.choice(_SERVICES)} of the {chance.choice(_THINGS)} at {proper_name(chance)}"


def title(chance: Random) -> str:
    return f"{chance.choice(_PURPOSES)} for {proper_name(chance)}"
