"""The public interface, which `sam_recon` itself hands out."""

from ..geometry.cloud import Cloud
from ..geometry.meshes.mesh import Mesh
from .engine import EngineError, run_stage
from .projects import Building, Project, open_project
from .tasks import Demo, export, generate_demo, import_survey, reconstruct

__all__ = [
    "Building",
    "Cloud",
    "Demo",
    "EngineError",
    "Mesh",
    "Project",
    "export",
    "generate_demo",
    "import_survey",
    "open_project",
    "reconstruct",
    "run_stage",
]
