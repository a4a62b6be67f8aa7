"""What a report says, apart from how it is set."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import NamedTuple

from components.kit.items import Item


class Section(NamedTuple):
    """A part of a report under one heading."""

    title: str
    items: list[Item]


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A committee's paper: a first page that stands alone, the evidence, and an appendix."""

    kind: str
    """Such as "Credit review"."""
    title: str
    date: str
    finding: str
    opening: Sequence[str]
    """The paragraphs beneath the finding."""
    front: Sequence[Item]
    """The rest of the first page."""
    sections: Sequence[Section]
    appendix: Sequence[Section] = ()
    signatures: Sequence[tuple[str, str]] = ()
    """Each role with its name. An empty name leaves a line to sign on."""
    source: str = ""
    fingerprint: str
    """Of the inputs, so that two printouts can be told apart."""

    @property
    def stamp(self) -> str:
        """The version of Firmlens and the fingerprint of the inputs."""
        return f"Firmlens {version('firmlens')} · inputs {self.fingerprint}"
