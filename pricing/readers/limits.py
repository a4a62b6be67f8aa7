"""How large a file may be."""

from typing import NamedTuple

from pricing.errors import InputError

_MOST_COLUMNS = 5000
_TITLE_ROWS = 100  # allowed beyond the limit, as headers and titles are not counted


class Limits(NamedTuple):
    """The most that a file may hold."""

    megabytes: int
    rows: int

    @property
    def unpacked_megabytes(self) -> int:
        """The most that a workbook may unpack to."""
        return 8 * self.megabytes

    @property
    def cells(self) -> int:
        """The most rows times columns."""
        return 40 * self.rows

    def check_size(self, size: int) -> None:
        """Raise InputError for a file of too many bytes."""
        if size > self.megabytes * 1e6:
            raise InputError(f"It is {size / 1e6:,.0f} MB, and the limit is {self.megabytes:,} MB.")

    def check_shape(self, rows: int, columns: int = 1) -> None:
        """Raise InputError for too many rows, columns or cells."""
        if rows > self.rows + _TITLE_ROWS:
            raise InputError(f"It has {rows:,} rows, and the limit is {self.rows:,}.")
        if columns > _MOST_COLUMNS or rows * columns > self.cells:
            raise InputError(
                f"It spans {rows:,} rows by {columns:,} columns. The limits are {_MOST_COLUMNS:,} columns and "
                f"{self.cells:,} cells."
            )


BROWSER_LIMITS = Limits(25, 500_000)
LIMITS = Limits(250, 5_000_000)
