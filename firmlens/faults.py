"""Faults are logged by their kind and place alone, since a message may quote a user's figures."""

import logging
import traceback

from components.shell import session
from pricing import InputError

UNEXPECTED = "Firmlens could not work this out, through a fault of its own. Your case is unchanged."


def log(error: BaseException) -> None:
    places = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("firmlens").error("%s at\n%s", type(error).__name__, places)


def in_words(error: Exception) -> str:
    """What to tell the user. A fault that is not theirs is logged."""
    if isinstance(error, InputError):
        return error.plain
    log(error)
    return UNEXPECTED


def announce(error: Exception) -> None:
    """For a callback that raised."""
    session.announce(in_words(error))
