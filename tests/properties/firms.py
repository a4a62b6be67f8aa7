"""Any firm that a model's declaration accepts."""

import math

from hypothesis import strategies as st

from pricing import InputError


def in_span(declared):
    low, high = declared.span
    return st.integers(0, 1000).map(
        lambda at: low * (high / low) ** (at / 1000) if declared.log else low + (high - low) * at / 1000
    )


def in_range(declared):
    """Its very ends, and every order of magnitude between them."""
    low = math.nextafter(declared.above or 1e-100, math.inf) if declared.above is not None else declared.at_least
    high = math.nextafter(declared.below, -math.inf) if declared.below is not None else declared.at_most
    low = -high if low is None else low
    part = st.integers(0, 1000).map(lambda at: 10 ** (-at / 1000 * (12 + math.log10(max(high - low, 1)))))
    between = part.map(lambda share: low + (high - low) * share) | part.map(lambda share: high - (high - low) * share)
    return (st.sampled_from([low, high]) | between).filter(declared.accepts)


@st.composite
def values(draw, kind, wild=True):
    """Each parameter is at its default, on its slider or, if `wild`, anywhere in its range."""
    drawn = {}
    for declared in kind.parameters():
        numbers = in_span(declared) | in_span(declared).map(float) | in_range(declared) if wild else in_span(declared)
        if declared.over == declared.name:
            drawn[declared.name] = tuple(sorted(draw(st.sets(numbers, min_size=1, max_size=4))))
        elif declared.over:
            drawn[declared.name] = tuple(draw(numbers) for _ in drawn[declared.over])
        else:
            drawn[declared.name] = draw(st.sampled_from([declared.default, *dict(declared.rules)]) | numbers)
    return drawn


def answer(function, *arguments, **named):
    """What the function gives, or None for a refusal in a sentence."""
    try:
        return function(*arguments, **named)
    except InputError as error:
        assert error.plain.rstrip().endswith(".") and len(error.plain.split()) > 3
        return None
