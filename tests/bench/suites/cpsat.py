"""Against CP-SAT on one worker."""

from ..choose import CANDIDATES
from ..duel import hold_duels, report_memory, report_speed
from ..environment import peer_version
from ..results import Section, Target
from ..session import Session

MEANT_TO_WIN = ("flowshop", "tardiness", "tsptw", "qap")


def run(session: Session, section: Section) -> None:
    section.note(peer_version("ortools"))
    for family in session.families(CANDIDATES["cpsat"], quick=("tardiness", "tsptw")):
        if duels := hold_duels(session, section, "cpsat", family, session.time_out(8, 6)):
            report_speed(section, family, duels, Target(">", 1) if family in MEANT_TO_WIN else None)
            report_memory(section, family, duels, None)
