"""What a photo's EXIF tags say of its camera, and of where and when it was taken."""

from __future__ import annotations

import math
import struct
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL.ExifTags import GPS, IFD, Base
from PIL.JpegImagePlugin import JpegImageFile
from PIL.PngImagePlugin import PngImageFile
from PIL.TiffImagePlugin import TiffImageFile

_FULL_FRAME_DIAGONAL_MM = math.hypot(36, 24)
_RESOLUTION_UNITS_MM = {2: 25.4, 3: 10.0, 4: 1.0, 5: 0.001}
_FOCAL_PER_SIDE = (0.2, 20.0)
# By the orientation tag: the direction in the stored frame, x right and y down, that a viewer shows at the top.
_TOPS = {3: (0, 1), 4: (0, 1), 5: (-1, 0), 6: (-1, 0), 7: (1, 0), 8: (1, 0)}
_UPRIGHT = (0, -1)

_Tags = Mapping[int, Any]


@dataclass(frozen=True)
class Exif:
    camera: str = ""  # make and model
    focal_mm: float | None = None
    focal_px: float | None = None
    taken: str = ""  # sorts by time
    top: tuple[int, int] = _UPRIGHT
    position: tuple[float, float, float] | None = None  # longitude, latitude, and a height that may be NaN


def read_exif(path: Path, size: tuple[int, int]) -> Exif:
    """Tags that are missing or damaged are left out. `size` is the photo's own: it may have been scaled down."""
    main, exposure, gps = _directories(path)
    make, model = _text(main.get(Base.Make)), _text(main.get(Base.Model))
    focal_mm = _number(exposure.get(Base.FocalLength))
    return Exif(
        model if model.casefold().startswith(make.casefold()) else f"{make} {model}".strip(),
        focal_mm if focal_mm > 0 else None,
        _focal_px(exposure, size),
        _text(exposure.get(Base.DateTimeOriginal)),
        _TOPS.get(main.get(Base.Orientation, 1), _UPRIGHT),
        _position(gps),
    )


def _directories(path: Path) -> tuple[_Tags, _Tags, _Tags]:
    # The plugins' classes, unlike `Image.open`, have no limit on the number of pixels.
    for reader in (JpegImageFile, TiffImageFile, PngImageFile):
        try:
            with warnings.catch_warnings(), path.open("rb") as file:
                warnings.simplefilter("ignore")
                tags = reader(file).getexif()
                return dict(tags), tags.get_ifd(IFD.Exif), tags.get_ifd(IFD.GPSInfo)
        except (SyntaxError, ArithmeticError, LookupError, ValueError, TypeError, OSError, struct.error):
            continue
    return {}, {}, {}


def _focal_px(tags: _Tags, size: tuple[int, int]) -> float | None:
    by_equivalent = _number(tags.get(Base.FocalLengthIn35mmFilm)) * math.hypot(*size) / _FULL_FRAME_DIAGONAL_MM
    unit_mm = _RESOLUTION_UNITS_MM.get(tags.get(Base.FocalPlaneResolutionUnit, 2), math.nan)
    by_sensor = _number(tags.get(Base.FocalLength)) * _number(tags.get(Base.FocalPlaneXResolution)) / unit_mm
    recorded_side = max(_number(tags.get(Base.ExifImageWidth)), _number(tags.get(Base.ExifImageHeight)))
    if recorded_side > 0:
        by_sensor *= max(size) / recorded_side
    low, high = _FOCAL_PER_SIDE
    return next((focal for focal in (by_equivalent, by_sensor) if low < focal / max(size) < high), None)


def _position(tags: _Tags) -> tuple[float, float, float] | None:
    longitude = _degrees(tags.get(GPS.GPSLongitude), _text(tags.get(GPS.GPSLongitudeRef)))
    latitude = _degrees(tags.get(GPS.GPSLatitude), _text(tags.get(GPS.GPSLatitudeRef)))
    # A receiver without a fix writes zeros.
    if not (abs(longitude) <= 180 and abs(latitude) <= 90) or longitude == latitude == 0:
        return None
    height = _number(tags.get(GPS.GPSAltitude))
    return longitude, latitude, -abs(height) if tags.get(GPS.GPSAltitudeRef) in (1, b"\x01") else height


def _degrees(value: Any, hemisphere: str) -> float:
    parts = [_number(part) for part in (value if value and isinstance(value, tuple) else [value])]
    # Decimal minutes are followed by 0/0 seconds.
    angle = abs(parts[0]) + sum(abs(part) / 60**n for n, part in enumerate(parts[1:3], 1) if math.isfinite(part))
    return -angle if hemisphere.upper()[:1] in ("S", "W") or parts[0] < 0 else angle


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, ZeroDivisionError):
        return math.nan


def _text(value: Any) -> str:
    text = value.decode("latin-1") if isinstance(value, bytes) else value if isinstance(value, str) else ""
    return " ".join(text.partition("\0")[0].split())
