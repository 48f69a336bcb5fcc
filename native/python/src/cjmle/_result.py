"""What every result has."""
from __future__ import annotations

from functools import cached_property
from typing import Any

from ._labels import Labels
from ._library import CjmleWarning, warnings_of
from ._values import as_json

PICKLE_FORMAT = 1


class Text(str):
    """Text that the prompt and a notebook show as it is, with no quotes or escapes."""

    def __repr__(self) -> str:
        return str(self)


class Result:
    """The library's answer, as plain data. Frames are made from it when they are first asked for."""

    _details = "summary"

    def __init__(self, result: dict[str, Any], labels: Labels) -> None:
        self._result, self._labels = result, labels

    def __getstate__(self) -> dict[str, Any]:
        return {"format": PICKLE_FORMAT, "result": self._result, "labels": self._labels.pack()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > PICKLE_FORMAT:
            raise ValueError("This pickle was made by a later version of cjmle.")
        self._result, self._labels = state["result"], Labels.unpack(state["labels"])

    def __repr__(self) -> str:
        return str(self.summary())

    @cached_property
    def details(self) -> dict[str, Any]:
        """All that the command's JSON file holds, under the same names."""
        details: dict[str, Any] = as_json(self._result[self._details])
        return details

    @property
    def warnings(self) -> list[CjmleWarning]:
        """The warnings that were issued when this was made."""
        return warnings_of(self._result)

    @property
    def notes(self) -> list[str]:
        """What the library chose or assumed."""
        return list(self._result["notes"])

    def summary(self) -> str:
        """What was read, the main results, and any notes and warnings, as text."""
        read = self._result.get("read", {}).get("description")
        remarks = [f"Note: {note}" for note in self.notes if note != read]
        remarks += [f"Warning: {warning}" for warning in self.warnings]
        text = "\n".join(filter(None, [read, self._result["text"].rstrip()]))
        return Text("\n\n".join(filter(None, [text, "\n".join(remarks)])))
