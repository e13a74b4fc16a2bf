"""Against pybnb on flow shop: the time from an edit to the answer."""

from functools import partial

from ..environment import VARIABLES, peer_command, peer_version
from ..instances import load, random_name
from ..results import Section
from ..session import Session, example


def run(session: Session, section: Section) -> None:
    section.note(peer_version("pybnb"))
    instance = load(random_name("flowshop", 8, 1))
    data = session.write_data(instance.data)
    command = peer_command("pybnb", "flowshop", data, 60)
    runs = session.race(
        {
            "bbpc run": partial(session.run_afresh, example("flowshop"), data),
            "pybnb, whole": partial(session.measure_whole, *command, environment=VARIABLES),
        }
    )
    section.add(instance.label, runs)
    section.check_costs(runs.values())
    for name, best in runs.items():
        section.figure(f"edit to answer: {name}", 1000 * best.seconds, "ms")
