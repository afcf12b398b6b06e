"""Pictures of meshes, drawn without a GPU."""

from .pictures import contact_sheet, picture

__all__ = ["contact_sheet", "picture"]
