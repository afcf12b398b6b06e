"""The ways a run can end without a result. Their text is shown as it is."""

from .translation import tr


class EngineError(Exception):
    """The engine gave up, and said why."""


class StartError(EngineError):
    """There is no engine, or it does not start, or is of another version."""


class BadInputError(EngineError):
    """The engine refused the user's data or parameters."""


class CrashError(EngineError):
    """The engine ended without a word."""


class CancelledError(EngineError):
    """The user stopped the run."""

    def __init__(self) -> None:
        super().__init__(tr("Cancelled. Run it again to carry on where it stopped."))
