"""From a bumpy mesh to a flat, sharp and light one."""

from .method import Straightened, straightened
from .semantics import measures_of, semantics_of
from .validity import Validity, validity_of

__all__ = ["Straightened", "Validity", "measures_of", "semantics_of", "straightened", "validity_of"]
