"""Puts the C library in the wheel. It is built first, unless CJMLE_NATIVE names an output of native/build.sh."""
from __future__ import annotations

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class LibraryHook(BuildHookInterface):  # type: ignore  # It is generic only in later versions.
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("cjmle cannot be installed as editable, since its C library must lie in the package.")
        repository = Path(self.root).parents[1]
        folder = Path(os.environ.get("CJMLE_NATIVE") or build_library(repository)).resolve() / "lib"
        if not any(folder.glob("libcjmle.*")):
            raise RuntimeError(f"{folder} has no libcjmle. CJMLE_NATIVE takes the full path of a built library.")
        build_data["force_include"].update({str(folder): "cjmle/lib", str(repository / "LICENSE"): "cjmle/LICENSE"})
        # The package holds no extension module, so one wheel serves every version of Python.
        build_data["tag"] = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
        build_data["pure_python"] = False


def build_library(repository: Path) -> Path:
    if not shutil.which("dotnet"):
        raise RuntimeError("Building cjmle needs the .NET 10 SDK, and dotnet is not on the PATH.")
    folder = repository / "artifacts" / "native"
    subprocess.run([repository / "native" / "build.sh", folder], cwd=repository, check=True)
    return folder
