"""The Processing algorithms, one for each stage."""

from .. import core  # noqa: F401 - It keeps the earlier names of this package's modules working.
