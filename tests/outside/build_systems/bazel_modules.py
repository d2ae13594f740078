#!/usr/bin/env python3
"""Runs conda-forge's Bazel 7, from the folder that BAZEL_7 names, with modules alone: no WORKSPACE, and no downloads.

Bazel wants every module that its own tools depend on, so this lays out a registry. C++ needs only two of them to hold
anything: rules_cc is Debian's, and platforms comes with Bazel.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
DEBIAN_RULES_CC = Path("/usr/share/bazel/rules/cc")
# Bazel's built-in local_config_platform asks for this, and has no file that says so.
BUILT_IN_DEPENDENCY = ("platforms", "0.0.7")
HOST_PLATFORM = 'use_repo(use_extension("//host:extension.bzl", "host_platform"), "host_platform")\n'
COVERAGE_TOOLS = "bazel_tools~remote_coverage_tools_extension~remote_coverage_tools"


def dependencies(module_file: Path) -> list[tuple[str, str]]:
    return re.findall(r'bazel_dep\(name = "(\w+)", version = "([^"]+)"', module_file.read_text())


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def lay_out_registry(registry: Path, installed: Path) -> None:
    sources = registry / "sources"
    shutil.copytree(DEBIAN_RULES_CC, sources / "rules_cc")
    shutil.copytree(installed / "platforms", sources / "platforms")
    of_tools = dependencies(installed / "embedded_tools/MODULE.bazel")
    of_argosy = dependencies(CHECKOUT / "MODULE.bazel")

    write(registry / "bazel_registry.json", "{}")
    for name, version in [BUILT_IN_DEPENDENCY, *of_tools, *of_argosy]:
        module = f'module(name = "{name}", version = "{version}")\n' + (HOST_PLATFORM if name == "platforms" else "")
        entry = registry / "modules" / name / version
        write(entry / "MODULE.bazel", module)
        write(entry / "source.json", json.dumps({"type": "local_path", "path": str(sources / name)}))
        write(sources / name / "MODULE.bazel", module)


def lay_out_coverage_tools(folder: Path) -> None:
    """Each test rule depends on these, though only `bazel coverage` runs them."""
    write(folder / "REPO.bazel", "")
    write(folder / "BUILD.bazel", "".join(
        f'genrule(name = "{tool}", outs = ["{tool}.sh"], cmd = "echo exit 1 >$@", executable = True, visibility = ["//visibility:public"])\n'
        for tool in ("coverage_report_generator", "lcov_merger")))


def main(command: str, *arguments: str) -> int:
    prefix = Path(os.environ["BAZEL_7"])
    # Only in this copy, which the package has unpacked, do Bazel's helper programs find their libraries.
    [installed] = (prefix / "share/bazel/install").iterdir()
    # Not bin/bazel, which splits arguments at spaces and chooses the output folder itself.
    bazel = [f"{prefix}/bin/bazel-real", "--batch", f"--install_base={installed}", f"--server_javabase={prefix}/lib/jvm"]
    with tempfile.TemporaryDirectory(prefix="argosy-") as scratch:
        registry, coverage = Path(scratch, "registry"), Path(scratch, "coverage")
        lay_out_registry(registry, installed)
        lay_out_coverage_tools(coverage)
        offline = ["--repository_disable_download", f"--registry={registry.as_uri()}", f"--override_repository={COVERAGE_TOOLS}={coverage}"]
        # The sandbox has a /tmp of its own, which would hide these if they lie there.
        mounts = [f"--sandbox_add_mount_pair={folder}" for folder in (installed, CHECKOUT)]
        return subprocess.call([*bazel, command, "--noenable_workspace", "--lockfile_mode=off", *offline, *mounts, *arguments])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
