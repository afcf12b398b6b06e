"""What the columns of the result layers are called for people, and their units."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    label: str
    unit: str = ""

    def titled(self, label: str) -> str:
        """`label` is the column's own, in any language."""
        return f"{label} ({self.unit})" if self.unit else label


COLUMNS = {
    "id": Column("Building id"),
    "status": Column("Status"),
    "reason": Column("Reason"),
    "review": Column("Review"),
    "ground_z": Column("Ground level", "m"),
    "roof_z": Column("Level of the highest point", "m"),
    "ridge_height_m": Column("Ridge height", "m"),
    "eave_height_m": Column("Gutter height", "m"),
    "volume_m3": Column("Volume", "m³"),
    "roof_area_m2": Column("Roof area", "m²"),
    "wall_area_m2": Column("Wall area", "m²"),
    "shared_wall_m2": Column("Party wall area", "m²"),
    "ground_area_m2": Column("Ground area", "m²"),
    "roof_type": Column("Roof type"),
    "lod": Column("Level of detail"),
    "lod_reason": Column("Why the level is lower"),
    "polygons": Column("Polygons"),
    "rmse_m": Column("RMS distance of the cloud to the polygons", "m"),
    "photos_linked": Column("Photos that show it"),
    "photos_used": Column("Photos used"),
    "gsd_m": Column("Ground sample distance", "m"),
    "tie_points": Column("Number of tie points"),
    "reprojection_px": Column("Reprojection error", "px"),
    "dense_points": Column("Dense points"),
    "seen_share": Column("Share seen", "0-1"),
    "textured_share": Column("Share with a texture", "0-1"),
    "mesh_residual_m": Column("Distance of the cloud to the mesh", "m"),
    "faces": Column("Faces"),
    "seconds": Column("Computing time", "s"),
    "folder": Column("Folder"),
    "slope_deg": Column("Slope", "°"),
    "azimuth_deg": Column("Azimuth", "°"),
    "area_m2": Column("Area", "m²"),
    "height_m": Column("Height", "m"),
    "min_z": Column("Level of the lowest point", "m"),
    "max_z": Column("Level of the highest point", "m"),
    "shared_share": Column("Share that is party wall", "0-1"),
    "planar": Column("Planar"),
    "finding": Column("Finding"),
    "verdict": Column("Verdict"),
    "note": Column("Note"),
    "gained_m2": Column("Area added", "m²"),
    "lost_m2": Column("Area removed", "m²"),
    "shift_m": Column("Shift", "m"),
    "shift_east": Column("Shift to the east", "m"),
    "shift_north": Column("Shift to the north", "m"),
    "confidence": Column("Confidence", "0-1"),
    "photo": Column("Photo"),
    "change": Column("Change"),
}
