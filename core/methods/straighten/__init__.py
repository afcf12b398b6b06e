"""From a bumpy mesh to a flat, sharp and light one."""

from ...geometry.meshes.validity import Validity, validity_of
from .method import Straightened, straightened
from .semantics import measures_of, semantics_of

__all__ = ["Straightened", "Validity", "measures_of", "semantics_of", "straightened", "validity_of"]
