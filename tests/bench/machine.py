"""What the figures were measured on."""

import os
import platform
import shlex
import subprocess
import time
from pathlib import Path


def c_compiler() -> list[str]:
    """The one that bbpc uses, so that the yardsticks get the same."""
    return shlex.split(os.environ.get("CC") or "cc")


def core_count() -> int:
    return len(os.sched_getaffinity(0))


def processor_fact(key: str) -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        name, _, value = line.partition(":")
        if name.strip() == key:
            return value.strip()
    return ""


def has_feature(flag: str) -> bool:
    return flag in processor_fact("flags").split()


def instruction_sets() -> dict[str, str]:
    """A suffix for a contender's name, and its flag: this machine's, and AVX2 where it has more."""
    narrower = {" AVX2": "-march=x86-64-v3"} if has_feature("avx512bw") else {}
    return {"": "-march=native", **narrower}


def version_of(*command: str) -> str:
    output = subprocess.run([*command, "--version"], capture_output=True, text=True).stdout
    return output.partition("\n")[0]


def describe_machine(bbpc: Path) -> dict[str, str]:
    vectors = "AVX-512" if has_feature("avx512bw") else "AVX2" if has_feature("avx2") else "no AVX2"
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    processor = processor_fact("model name") or platform.machine()
    return {
        "hardware": f"{processor}, {core_count()} cores, {vectors}, {memory:.0f} GB",
        "system": f"{platform.system()} {platform.release()}, Python {platform.python_version()}",
        "compiler": version_of(*c_compiler()),
        "bbpc": version_of(str(bbpc.resolve())),
        "date": time.strftime("%Y-%m-%d %H:%M"),
        "load": f"{os.getloadavg()[0]:.1f} at the start",
    }
