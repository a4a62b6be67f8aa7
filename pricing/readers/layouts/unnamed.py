"""The evidence on figures that have a tenor and no name: are they CDS spreads, rates or volatilities?"""

import re
from collections.abc import Sequence
from statistics import median

from pricing.readers import cells, evidence, topics
from pricing.readers.blocks import Block
from pricing.readers.plans import Clue

_CDS_NEIGHBOURS = re.compile(r"(?i)recovery|\btier\b|seniority|\bbps?\b|doc ?clause|red ?code")
_WIDE_SPREAD = 20.0
"""In basis points. No riskless rate in percent is usually this high."""
_SHORTEST_CDS = 0.5
_LONGEST_OPTION = 3.0


def unnamed_clues(kind: str, block: Block, places: Sequence[int], tenors: Sequence[float]) -> list[Clue]:
    """The clues that figures in these places, at these tenors, are of a kind."""
    if block.hints.kind == kind:
        return []
    words = " ".join([*block.titles, *(column_header.title for column_header in block.headers)])
    captioned = evidence.caption_topic(block)
    corner = topics.topic_of(block.header(0).title)
    if captioned:
        caption, topic = captioned
        points = evidence.PLAIN if topics.is_vague(topic) else evidence.STRONG
        return [evidence.caption_clue(caption, topic, points if topic.kind == kind else -points)]
    if corner:
        return [Clue(evidence.STRONG if corner.kind == kind else -evidence.STRONG, "the corner says so")]
    if _CDS_NEIGHBOURS.search(words):
        return [Clue(evidence.STRONG if kind == "cds" else 0, "the headers around them are those of CDS")]
    return _size_clues(kind, block, places, tenors)


def _size_clues(kind: str, block: Block, places: Sequence[int], tenors: Sequence[float]) -> list[Clue]:
    numbers = [number for place in places for number in cells.numbers(block.cells(place))]
    if not numbers or len(tenors) < 2:
        return []
    is_wide = median(number.value for number in numbers) >= _WIDE_SPREAD
    in_basis_points = numbers[0].unit == "bp" or (is_wide and numbers[0].unit is None)
    if kind == "cds" and in_basis_points and max(tenors) > _LONGEST_OPTION and min(tenors) >= _SHORTEST_CDS:
        return [Clue(evidence.SOME, "their size and their tenors are those of CDS spreads")]
    if kind == "rates" and not is_wide and min(tenors) < _SHORTEST_CDS and max(tenors) > _LONGEST_OPTION:
        return [Clue(evidence.SOME, "their size and their tenors are those of a yield curve")]
    return []


def rests_on_size(clues: Sequence[Clue]) -> bool:
    """Whether nothing but the size of the figures speaks for a kind."""
    return [clue.points for clue in clues] == [evidence.SOME]
