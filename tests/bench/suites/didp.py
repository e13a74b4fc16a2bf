"""Against DIDP's CABS, with the same bounds, dominance and precedences."""

from ..choose import CANDIDATES
from ..duel import hold_duels, report_memory, report_speed
from ..environment import peer_version
from ..results import Section, at_least, at_most
from ..session import Session, with_own_rules


def same_rules(family: str) -> tuple[str, ...]:
    """An example whose default has a rule that would not serve DIDP keeps a search without it."""
    return ("--search", "simple") if "search simple" in with_own_rules(family).read_text() else ()


def run(session: Session, section: Section) -> None:
    section.note(peer_version("didppy"))
    limit = session.time_out(20, 6)
    for family in session.families(CANDIDATES["didp"], quick=("tsptw", "sop")):
        if duels := hold_duels(session, section, "didp", family, limit, *same_rules(family)):
            report_speed(section, family, duels, at_least(10))
            report_memory(section, family, duels, at_most(0.333))
