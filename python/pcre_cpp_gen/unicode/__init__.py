"""Unicode character properties, from bundled tables, so results never depend on the host Python."""

from .tables import UnicodeDatabase, database

__all__ = ["UnicodeDatabase", "database"]
