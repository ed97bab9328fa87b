"""gasloss:outages"""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from ..core.hydraulics import Model
from ..core.messages import Message, msg
from ..core.network import build_network
from ..core.planning.modes import Modes, vet
from ..core.planning.outages import (
    check_outages,
    consumer_sheet,
    outage_warnings,
    section_sheet,
    shortfall_sheet,
)
from ..core.progress import stage
from ..layers.norms import read_norms
from .base import Algorithm, Group
from .call import Call
from .gas_inputs import GAS, read_gas
from .network_inputs import NETWORK, NetworkInput
from .parameters import LINES, POINTS, TABLE, Sink
from .planning_inputs import MODES, NORMS, read_mode_options

_SHEETS = (
    (Sink("SECTIONS", msg("Outages"), shape=LINES), section_sheet),
    (Sink("CONSUMER_OUTAGES", msg("Consumers in outages"), shape=POINTS), consumer_sheet),
    (Sink("SHORTFALLS", msg("Shortfalls"), shape=TABLE, by_default=False), shortfall_sheet),
)


class RingOutages(Algorithm):
    """Each section of each ring out in turn."""

    ID = "outages"
    TITLE = msg("Ring outages")
    GROUP = Group.PLANNING
    HELP = (
        msg(
            "Takes each section of each ring out in turn, with the consumers reduced by their "
            "emergency supply factors, and maps who falls below their least pressure and in "
            "which outage. A section runs from one branch or consumer to the next."
        ),
    )
    PARAMETERS = (*NETWORK, *MODES, *GAS, NORMS, *(sink for sink, _ in _SHEETS))
    NUMBERS: ClassVar[dict[str, Message]] = {
        "OUTAGES": msg("Outages checked"),
        "FAILING": msg("Outages in which a consumer falls"),
    }

    def gather(self, call: Call) -> None:
        self.network = NetworkInput(call)

    def compute(self, call: Call) -> None:
        gas, options, norms = read_gas(call), read_mode_options(call), read_norms(call[NORMS])
        dataset = self.network.read(stage(call.progress, 0.0, 0.1))
        network = build_network(dataset, self.network.options, stage(call.progress, 0.1, 0.2))
        call.log(*vet(network, gas))
        model = Model(network, gas)
        modes = Modes.of(model, options, norms, dataset.tables)
        result = check_outages(model, modes, stage(call.progress, 0.2, 0.95))
        call.log(outage_warnings(result), [*norms.notes, *modes.notes])
        failing = int(np.count_nonzero([len(loads) for loads, _ in result.falling]))
        call.results.update(OUTAGES=modes.sections, FAILING=failing)
        call.say(
            msg(
                "Outages checked: {count}. A consumer falls in {failing}.",
                count=modes.sections,
                failing=failing,
            )
        )
        for sink, sheet in _SHEETS:
            if call[sink]:
                call.write(sink, sheet(result), self.network.crs)
