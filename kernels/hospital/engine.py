"""The one entry point of every hospital, so that all are compiled once."""

from ..jit import narrow_entry_point
from ..structs import Struct
from .mixing import Mixing, mix
from .network import Network, meet_on_lists
from .rounds import Rounds, go_on_rounds
from .tables import Hospital
from .tick import begin_tick, end_tick, take_up_rules


class Contacts(Struct):
    """The contact kernel in use has a member for each pathogen, and the others have none."""

    mixing: tuple[Mixing, ...]
    network: tuple[Network, ...]
    rounds: tuple[Rounds, ...]


@narrow_entry_point
def run_until(h: Hospital, contacts: Contacts, tick: int) -> None:
    take_up_rules(h)
    while h.tick < tick and not h.out_of_rows:
        begin_tick(h)
        for mixing in contacts.mixing:
            mix(h, mixing)
        for network in contacts.network:
            meet_on_lists(h, network)
        for rounds in contacts.rounds:
            go_on_rounds(h, rounds)
        end_tick(h)
