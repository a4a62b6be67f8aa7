"""The weights of the evidence for a reading, and the clues that every layout can draw on."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from statistics import median

from pricing.quantities import listed
from pricing.readers import cells, columns, topics
from pricing.readers.blocks import Block, Caption
from pricing.readers.matching import Match
from pricing.readers.notes import quoted
from pricing.readers.plans import Clue
from pricing.readers.schema import Kind
from pricing.readers.topics import Topic

DECISIVE = 6
"""A vendor's signature or code, or the user's word."""
STRONG = 4
"""A label or a title that names the kind outright."""
PLAIN = 3
"""A needed column under one of its usual headers."""
SOME = 2
SLIGHT = 1
RULED_OUT = -20

ENOUGH = 5
"""The least score at which a reading is taken."""
CLEAR_LEAD = 2
"""How far it must be ahead of every reading of the same cells as another kind."""

_MOST_FROM_EXTRAS = 4
_MOST_FROM_COMPANIONS = 3
_DEAREST_SHARE = 2e6
_CHEAPEST_USUAL_SHARE = 0.2
_WILDEST_USUAL_MOVE = 0.2


def header_clues(kind: Kind, block: Block, matched: Match) -> list[Clue]:
    """What the headers say: those that the kind needs, those that it may have, and their neighbours."""
    places = matched.places
    points = 0
    needed = {}
    clues = []
    for group in kind.needs:
        present = [name for name in group if name in places]
        if not present:
            continue
        name = max(present, key=lambda name: _worth(kind, block, name, places[name]))
        needed[name] = block.header(places[name]).title
        points += _worth(kind, block, name, places[name])
        if not columns.fits(kind.column(name), block.cells(places[name])):
            clues.append(Clue(-SLIGHT, f"{quoted(needed[name])} does not hold what its header says"))

    titles = [quoted(title, 25) for title in needed.values() if title]
    clues.append(Clue(points, f"it has {listed(titles)}" if titles else ""))
    clues.append(Clue(min(len(places.keys() - needed.keys()), _MOST_FROM_EXTRAS), ""))
    if matched.vendor:
        clues.append(Clue(DECISIVE, f"its headers are {matched.vendor.name}'s"))
    if any(kind.is_needed(name) and name in places for name in block.hints.columns):
        clues.append(Clue(DECISIVE, "you named its columns"))
    return clues + neighbour_clues(kind, block, places.values())


def _worth(kind: Kind, block: Block, name: str, place: int) -> int:
    is_doubtful = kind.column(name).is_doubtful(block.header(place).name) and name not in block.hints.columns
    return SOME if is_doubtful else PLAIN


def neighbour_clues(kind: Kind, block: Block, used: Iterable[int], *, vetoes: bool = True) -> list[Clue]:
    """What the headers that are not read say of a kind."""
    taken = set(used)
    others = [column_header for place, column_header in enumerate(block.headers) if place not in taken]
    companions = {other.name: other.title for other in others if other.name in kind.companions.split()}
    clues = []
    if companions:
        reason = f"{quoted(next(iter(companions.values())))} stands beside them"
        clues.append(Clue(min(len(companions) + 1, _MOST_FROM_COMPANIONS), reason))
    strangers = [other.title for other in others if other.name in kind.unless.split()]
    if strangers and vetoes and block.hints.kind != kind.name:
        clues.append(Clue(RULED_OUT, f"{quoted(strangers[0])} belongs to another kind of table"))
    return clues


def caption_topic(block: Block) -> tuple[Caption, Topic] | None:
    """The most telling caption that is about something, unless that one is about several things."""
    for caption in block.captions:
        if topics.topics_in(caption.text):
            topic = topics.topic_of(caption.text)
            return (caption, topic) if topic else None
    return None


def caption_clue(caption: Caption, topic: Topic, points: int) -> Clue:
    """The clue of a caption's words."""
    return Clue(points, f"{caption.source} says {quoted(topic.words)}")


def caption_clues(kind: Kind, block: Block) -> list[Clue]:
    """What the titles, the sheet's name and the file's name say of a kind whose headers already suggest it."""
    captioned = caption_topic(block)
    if captioned is None:
        return []
    caption, topic = captioned
    if topic.kind == kind.name:
        return [caption_clue(caption, topic, SLIGHT if topics.is_vague(topic) else PLAIN)]
    if topic.kind == topics.FOREIGN and kind.name == "history" and block.hints.kind is None:
        return [caption_clue(caption, topic, -DECISIVE)]
    return []


def _is_like_a_price(numbers: list[cells.Number]) -> bool:
    values = [number.value for number in numbers]
    if any(number.unit for number in numbers) or min(values) <= 0 or median(values) > _DEAREST_SHARE:
        return False
    moves = [abs(math.log(later / earlier)) for earlier, later in pairwise(values)]
    is_frozen = len(moves) > 4 and not any(moves)
    return not is_frozen and median(moves or [0]) < _WILDEST_USUAL_MOVE


def price_clues(samples: Mapping[int, list[cells.Number]]) -> list[Clue]:
    """Whether unlabelled series behave like shares' prices: positive, of a usual size, and moving by small steps."""
    series = [numbers for numbers in samples.values() if numbers]
    if not series:
        return []
    if sum(map(_is_like_a_price, series)) <= 0.75 * len(series):
        return [Clue(RULED_OUT, "the figures do not move as prices do")]
    values = [number.value for numbers in series for number in numbers]
    if max(values) < 1 and median(values) < _CHEAPEST_USUAL_SHARE:
        return [Clue(RULED_OUT, "the figures are too small for prices")]
    if len(values) >= 10 and all(value.is_integer() for value in values):
        return [Clue(RULED_OUT, "the figures are whole numbers, like counts")]
    return []
