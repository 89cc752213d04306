"""Tables for papers."""

from weylcub.results.tables.common import Options
from weylcub.results.tables.kinds import KINDS, table

__all__ = ["KINDS", "Options", "table"]
