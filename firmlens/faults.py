"""Faults are logged by their kind and place alone, since a message may quote a user's figures."""

import logging
import traceback

from components.shell import session
from pricing import InputError

UNEXPECTED = "Firmlens could not work this out, through a fault of its own. Your case is unchanged."


def log(error: BaseException) -> None:
    """Log an error's type and traceback, without its message."""
    stack = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("firmlens").error("%s at\n%s", type(error).__name__, stack)


def in_words(error: Exception) -> str:
    """Return what to tell the user about an error. A fault that is not theirs is logged."""
    if isinstance(error, InputError):
        return error.plain
    log(error)
    return UNEXPECTED


def announce(error: Exception) -> None:
    """Tell the user that a callback raised."""
    session.announce(in_words(error))
