"""Builds the bbpc program for a wheel, and gathers the licences of what that links.

BBPC_BUILD may name a folder that is configured already, to be packaged instead of a fresh build.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# With their Debian packages. configure names the rest.
TOOLS = {"cc": "gcc", "make": "make", "autoreconf": "autoconf", "automake": "automake"}

SOURCES = ("compiler", "runtime", "grammar", "scripts", "editors", "examples", "python", "tests")

# Where Debian, and then other systems, keep the terms of each.
LICENCES = {
    "libtcc": ["doc/libtcc-dev/copyright", "licenses/tcc*/*"],
    "LGPL-2.1": ["common-licenses/LGPL-2.1", "licenses/*/LGPL*2.1*", "licenses/tcc*/COPYING"],
    "Expat": ["doc/libexpat1-dev/copyright", "licenses/*expat*/*"],
    "MiniZip": ["doc/libminizip-dev/copyright", "licenses/minizip*/*"],
    "zlib": ["doc/zlib1g-dev/copyright", "licenses/zlib*/*"],
}


def run(folder: Path, *command: str | Path) -> None:
    if subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL).returncode:
        sys.exit(f"bbpc cannot be built: {Path(command[0]).name} failed, as it says above")


def require_tools() -> None:
    if sys.platform != "linux":
        sys.exit("bbpc cannot be built: it needs Linux")
    absent = [
        f"\n  {tool} (Debian package: {package})"
        for tool, package in TOOLS.items()
        if not shutil.which(tool) and not (tool == "cc" and "CC" in os.environ)
    ]
    if absent:
        sys.exit(f"bbpc cannot be built; these are missing:{''.join(absent)}")


def configure(root: Path, scratch: Path) -> Path:
    """In a copy, which leaves the checkout as it is."""

    def ignored(folder: str, names: list[str]) -> list[str]:
        if Path(folder) != root:
            return []
        kept = {*SOURCES, "configure.ac", "Makefile.am", "README.md", "LICENSE", "NOTICE.md"}
        return [name for name in names if name not in kept]

    require_tools()
    source, build = scratch / "source", scratch / "source" / "build"
    shutil.copytree(root, source, ignore=ignored)
    build.mkdir()
    run(source, "autoreconf", "--install")
    flags = f"CFLAGS={os.environ.get('CFLAGS', '-O2')}"
    run(build, "../configure", "--quiet", flags)
    return build


def find_licences() -> dict[str, Path]:
    found = {}
    for name, patterns in LICENCES.items():
        paths = [path for pattern in patterns for path in Path("/usr/share").glob(pattern)]
        if paths:
            found[name] = paths[0]
        else:
            print(f"warning: the wheel lacks the terms of {name}; see NOTICE.md", file=sys.stderr)
    return found


class BuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self.scratch = tempfile.TemporaryDirectory(prefix="bbpc-wheel-")
        scratch = Path(self.scratch.name)
        given = os.environ.get("BBPC_BUILD")
        build = root / given if given else configure(root, scratch)
        jobs = f"-j{len(os.sched_getaffinity(0))}"
        run(build, "make", "-s", jobs, "V=1")

        # One copy is the command. The package has its own, which it finds wherever pip puts it.
        name = f"bbpc-{self.metadata.version}"
        places = {"command": f"{name}.data/scripts/bbpc", "own": "bbpc/bin/bbpc"}
        for copy, place in places.items():
            run(build, "strip", "-S", "-o", scratch / copy, "bbpc")
            build_data["force_include"][str(scratch / copy)] = place
        for library, path in find_licences().items():
            copied = shutil.copyfile(path, scratch / library)
            build_data["force_include"][str(copied)] = f"{name}.dist-info/licenses/{library}"
        if version == "editable":
            (root / "python" / "bbpc" / "bin").mkdir(exist_ok=True)
            shutil.copy(scratch / "own", root / "python" / "bbpc" / "bin" / "bbpc")
            del build_data["force_include"][str(scratch / "own")]

        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
