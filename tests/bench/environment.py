"""The virtual environment that holds the peers, outside the tree."""

import os
import sys
from functools import cache
from pathlib import Path

from .session import HERE, BenchError, Unavailable, Word, execute

REQUIREMENTS = HERE / "peers/requirements.txt"
# Only the peer itself may use a core, so its numerical libraries start no threads.
VARIABLES = {
    "PYTHONPATH": str(HERE.parent),
    "PYTHONDONTWRITEBYTECODE": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


@cache
def peer_python() -> Path:
    """BBPC_PEERS names an environment to use as it is. Otherwise one is made on first use."""
    if given := os.environ.get("BBPC_PEERS"):
        python = Path(given).absolute() / "bin/python"
        if not python.exists():
            raise BenchError(f"BBPC_PEERS must name a virtual environment: {python} is missing")
        return python
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "bbpc-peers"
    python, installed = folder / "bin/python", folder / "requirements.txt"
    if not installed.exists() or installed.read_text() != REQUIREMENTS.read_text():
        print(f"installing the peers in {folder}", flush=True)
        try:
            execute([sys.executable, "-m", "venv", folder])
            execute([python, "-m", "pip", "install", "--quiet", "-r", REQUIREMENTS])
        except BenchError as error:
            raise Unavailable(f"the peers could not be installed: {error}") from None
        installed.write_text(REQUIREMENTS.read_text())
    return python


def peer_version(package: str) -> str:
    script = "import importlib.metadata as m, sys; print(m.version(sys.argv[1]))"
    return f"{package} {execute([peer_python(), '-c', script, package]).strip()}"


def peer_command(peer: str, family: str, data: Path, limit: float) -> list[Word]:
    return [peer_python(), "-m", "bench.peers", peer, family, data, limit]
