from __future__ import annotations

import inspect
import re
from pathlib import Path
from typing import Any

import pytest

import cjmle

from support import ROOT


def test_the_samples_run(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    pages = "\n".join((ROOT / page).read_text("utf-8") for page in ("README.md", "docs/python.md"))
    samples = re.findall(r"^```python\n(.*?)^```", pages, re.M | re.S)
    assert samples
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    names: dict[str, Any] = {}
    for sample in samples:
        exec(sample, names)


def test_all_that_is_public_is_explained() -> None:
    public = [getattr(cjmle, name) for name in cjmle.__all__]
    for kind in cjmle.Fit, cjmle.Selection:
        public += [member for name, member in inspect.getmembers(kind) if not name.startswith("_")]
    assert [member for member in public if not member.__doc__] == []
    explained = f"{cjmle.fit.__doc__} {cjmle.read.__doc__}"
    for name in inspect.signature(cjmle.fit).parameters:
        assert re.search(rf"^\s+(\w+, )*{name}(, \w+)*:", explained, re.M), name
