"""A mission as KML 2.2, to look at on a globe."""

from __future__ import annotations

from html import escape
from pathlib import Path

from ..base.atomic import replacing
from .mission import Mission

# KML has no height above one point: its "relative" follows the terrain under each.
_ABSOLUTE = "<altitudeMode>absolute</altitudeMode>"
_ALTITUDES = (
    "The altitudes in this file are z, which a globe draws as above sea level. "
    "Fly by height_above_take_off_m, not by them. Headings are from true north."
)


def write_kml(path: Path, mission: Mission) -> None:
    places = [f"{lon:.8f},{lat:.8f},{z:.2f}" for (lon, lat), z in zip(mission.degrees, mission.waypoints[:, 2])]
    ground = f"{places[0].rpartition(',')[0]},{mission.take_off[2]:.2f}"
    description = " ".join([mission.height_reference, _ALTITUDES, *mission.notes])
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        f"<name>{escape(mission.name)}</name>",
        f"<description>{escape(description)}</description>",
        '<Style id="route"><LineStyle><color>ff009fe6</color><width>2</width></LineStyle></Style>',
        f"<Placemark><name>Take-off</name>{_geometry('Point', ground)}</Placemark>",
        "<Placemark><name>Route</name><styleUrl>#route</styleUrl>",
        f"{_geometry('LineString', ' '.join(places))}</Placemark>",
        "<Folder><name>Waypoints</name>",
        *(_waypoint(mission, row, place) for row, place in enumerate(places)),
        "</Folder></Document></kml>\n",
    ]
    with replacing(path) as scratch:
        scratch.write_text("\n".join(lines), encoding="utf-8")


def _waypoint(mission: Mission, row: int, place: str) -> str:
    """Its camera shows on the globe what the photo will."""
    heading, pitch = mission.headings_deg[row], mission.pitches_deg[row]
    pose = [*place.split(","), f"{heading:.1f}", f"{90 + pitch:.0f}"]
    tags = ("longitude", "latitude", "altitude", "heading", "tilt")
    camera = "".join(f"<{tag}>{value}</{tag}>" for tag, value in zip(tags, pose))
    values = {
        "height_above_take_off_m": f"{mission.heights_m[row]:.2f}",
        "heading_true_deg": f"{heading:.1f}",
        "gimbal_pitch_deg": f"{pitch:.0f}",
        "action": "photo" if mission.photos[row] else "pass",
    }
    data = "".join(f'<Data name="{name}"><value>{value}</value></Data>' for name, value in values.items())
    return (
        f"<Placemark><name>{row + 1}</name><Camera>{camera}{_ABSOLUTE}</Camera>"
        f"<ExtendedData>{data}</ExtendedData>{_geometry('Point', place)}</Placemark>"
    )


def _geometry(kind: str, coordinates: str) -> str:
    return f"<{kind}>{_ABSOLUTE}<coordinates>{coordinates}</coordinates></{kind}>"
