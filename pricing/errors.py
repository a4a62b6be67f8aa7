"""The error that every refusal in the package raises."""


class InputError(ValueError):
    """Input that cannot be used, with the reason.

    `str(error)` speaks in the library's names and decimals. `plain` says the same in the screen's labels and
    units, and `field` names the input at fault, where there is one, so that a form can put the message beside it.
    """

    def __init__(self, message: str, *, field: str | None = None, plain: str | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.plain = plain or message
