"""The organisation's name and logo. They are kept in the library, so that every colleague's reports carry them."""

import io
from dataclasses import dataclass

import sqlalchemy as sa
from PIL import Image, UnidentifiedImageError

from firmlens.library.cases import now, storable, storable_name
from firmlens.library.database import Database
from firmlens.library.records import LONGEST_NAME, Letterhead
from firmlens.library.schema import LETTERHEADS
from pricing import InputError

_KEPT_SIZE = (1200, 300)  # pixels, which is over 600 to the inch where it is printed
_MOST_PIXELS = 25_000_000


@dataclass(frozen=True)
class Letterheads:
    """The letterheads of one database, of which the last is in use."""

    database: Database

    def current(self) -> Letterhead:
        """Return the letterhead that was set last. It is blank if none was, and then no library is created."""
        if not self.database.exists():
            return Letterhead()
        query = sa.select(LETTERHEADS.c.name, LETTERHEADS.c.logo).order_by(LETTERHEADS.c.position.desc()).limit(1)
        with self.database.reading() as connection:
            row = connection.execute(query).first()
        if row is None:
            return Letterhead()
        return Letterhead(row.name, bytes(row.logo) if row.logo else None)

    def save(self, letterhead: Letterhead, *, author: str) -> None:
        """Make this the letterhead of every report from now on."""
        name = " ".join(storable(letterhead.name).split())
        if len(name) > LONGEST_NAME:
            raise InputError(f"The name has {len(name):,} characters, and may have {LONGEST_NAME}.")
        with self.database.writing() as connection:
            earlier = connection.execute(sa.select(sa.func.count()).select_from(LETTERHEADS)).scalar_one()
            row = {"name": name, "logo": letterhead.logo, "saved_at": now(), "author": storable_name(author)}
            connection.execute(LETTERHEADS.insert().values(position=earlier + 1, **row))


def as_logo(content: bytes) -> bytes:
    """Redraw a PNG or JPEG file as a small PNG that holds only its pixels. Raises InputError for any other file."""
    try:
        picture = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
        if picture.width * picture.height > _MOST_PIXELS:
            raise Image.DecompressionBombError
        logo = picture.convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(f"The logo has more than {_MOST_PIXELS:,} pixels. Use a smaller copy.") from None
    except UnidentifiedImageError:
        raise InputError("The logo must be a PNG or a JPEG picture.") from None
    except (OSError, SyntaxError, ValueError):
        raise InputError("The logo's file is damaged.") from None
    logo.thumbnail(_KEPT_SIZE)
    file = io.BytesIO()
    logo.save(file, format="PNG")
    return file.getvalue()
