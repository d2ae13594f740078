#!/usr/bin/env python3
"""Runs conda-forge's Bazel 7, which is in the folder that BAZEL_7 names, without WORKSPACE files and without downloads.

Bazel asks a registry for every module that its own tools depend on, so this script writes a local registry. A C++ build
reads the contents of only two modules, and the others are empty. rules_cc comes from Debian, and platforms from Bazel.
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
# Bazel's built-in module local_config_platform depends on this module, but has no MODULE.bazel that could be read here.
BUILT_IN_DEPENDENCY = ("platforms", "0.0.7")
HOST_PLATFORM = 'use_repo(use_extension("//host:extension.bzl", "host_platform"), "host_platform")\n'
COVERAGE_TOOLS = "bazel_tools~remote_coverage_tools_extension~remote_coverage_tools"


def dependencies(module_file: Path) -> list[tuple[str, str]]:
    return re.findall(r'bazel_dep\(name = "(\w+)", version = "([^"]+)"', module_file.read_text())


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def write_registry(registry: Path, installed: Path) -> None:
    sources = registry / "sources"
    shutil.copytree(DEBIAN_RULES_CC, sources / "rules_cc")
    shutil.copytree(installed / "platforms", sources / "platforms")
    modules_of_tools = dependencies(installed / "embedded_tools/MODULE.bazel")
    modules_of_argosy = dependencies(CHECKOUT / "MODULE.bazel")

    write(registry / "bazel_registry.json", "{}")
    for name, version in [BUILT_IN_DEPENDENCY, *modules_of_tools, *modules_of_argosy]:
        module = f'module(name = "{name}", version = "{version}")\n' + (HOST_PLATFORM if name == "platforms" else "")
        entry = registry / "modules" / name / version
        write(entry / "MODULE.bazel", module)
        write(entry / "source.json", json.dumps({"type": "local_path", "path": str(sources / name)}))
        write(sources / name / "MODULE.bazel", module)


def write_coverage_tools(folder: Path) -> None:
    """Writes placeholders for two tools that every test rule depends on, although only `bazel coverage` runs them."""
    write(folder / "REPO.bazel", "")
    write(folder / "BUILD.bazel", "".join(
        f'genrule(name = "{tool}", outs = ["{tool}.sh"], cmd = "echo exit 1 >$@", executable = True, visibility = ["//visibility:public"])\n'
        for tool in ("coverage_report_generator", "lcov_merger")))


def main(command: str, *arguments: str) -> int:
    prefix = Path(os.environ["BAZEL_7"])
    # Bazel's helper programs find their libraries only in this copy, which the package has already unpacked.
    [installed] = (prefix / "share/bazel/install").iterdir()
    # The wrapper bin/bazel is not used, because it splits arguments at spaces and chooses the output folder itself.
    bazel = [f"{prefix}/bin/bazel-real", "--batch", f"--install_base={installed}", f"--server_javabase={prefix}/lib/jvm"]
    with tempfile.TemporaryDirectory(prefix="argosy-") as scratch:
        registry, coverage = Path(scratch, "registry"), Path(scratch, "coverage")
        write_registry(registry, installed)
        write_coverage_tools(coverage)
        offline = ["--repository_disable_download", f"--registry={registry.as_uri()}", f"--override_repository={COVERAGE_TOOLS}={coverage}"]
        # The sandbox has a /tmp of its own, which would hide these folders if they are under /tmp.
        mounts = [f"--sandbox_add_mount_pair={folder}" for folder in (installed, CHECKOUT)]
        return subprocess.call([*bazel, command, "--noenable_workspace", "--lockfile_mode=off", *offline, *mounts, *arguments])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
