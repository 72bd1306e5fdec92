"""The faults that can be planted in a story. plot.py explains their grades."""

from callflow.carriers.base import View

from ..plot import Fault, Plot
from . import network, persistent, security, service, ue

FAULTS = tuple(value for module in (ue, persistent, network, security, service)
               for value in vars(module).values() if isinstance(value, Fault))


def plant(seed: int, view: View, name: str | None = None) -> tuple[Plot, Fault]:
    """The fault of that name or else the one that the seed picks, among those that the view can show."""
    visible = [fault for fault in FAULTS if fault.shows_in(view)]
    fault = next((fault for fault in visible if fault.name == name), visible[seed % len(visible)])
    plot = Plot(seed, view, fault)
    fault.plant(plot)
    assert plot.offences and not plot.charges, f"seed {seed} did not come to its fault, {fault.name}"
    return plot, fault
