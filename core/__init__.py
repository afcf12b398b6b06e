"""SAM Recon: georeferenced 3D building models from oriented photos and footprints.

The names in `__all__` are the public interface. Every module below this one is internal.
"""

# QGIS imports `spec` through this package, so importing it loads the standard library alone.
from typing import TYPE_CHECKING

from .spec.errors import InputError
from .spec.events import BuildingState, Message, Progress
from .spec.moved import keep_old_imports
from .spec.version import VERSION as __version__

__all__ = [
    "Building",
    "BuildingState",
    "Cloud",
    "Demo",
    "EngineError",
    "InputError",
    "Mesh",
    "Message",
    "Progress",
    "Project",
    "__version__",
    "export",
    "generate_demo",
    "import_survey",
    "open_project",
    "reconstruct",
    "run_stage",
]

keep_old_imports()

if TYPE_CHECKING:
    from .api import (
        Building,
        Cloud,
        Demo,
        EngineError,
        Mesh,
        Project,
        export,
        generate_demo,
        import_survey,
        open_project,
        reconstruct,
        run_stage,
    )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
