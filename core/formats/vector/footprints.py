"""Building footprints, from any polygon layer."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.survey import Footprint
from ...spec.errors import InputError
from ..base.crs import height_unit_m, is_in_feet
from ..base.listing import first_few
from .building_classes import attached_ids
from .building_ids import bag_id, guess_id_field, normalised_ids
from .building_table import AREA_MARGIN_M, BuildingTable, open_buildings, read_table
from .city_layer import HIGHEST_FIELD, LOWEST_FIELD, CityLayer
from .layers import Layer, layer_names, layer_source, open_layer, text_of
from .outline import valid_outline
from .register import register_fields

# 3DBAG's names, in its successive schemas.
_GROUND_FIELDS = ("b3_h_maaiveld", "b3_h_maaiv", "h_maaiveld")
_ROOF_FIELDS = ("b3_h_dak_max", "b3_h_max", "h_dak_max")
_ROOF_LAYERS = ("lod22_2d", "lod13_2d", "lod12_2d")
_NO_DATA_M = 999.0  # this far below the datum, or nine times as far above it, a value stands for "unknown"
_SAME_BUILDING_M = 1.0


def read_footprints(
    layer: str,
    crs: str,
    *,
    id_field: str | None = None,
    ids: Sequence[str] = (),
    ground_field: str | None = None,
    roof_field: str | None = None,
    near: shapely.Geometry | None = None,
    detached: bool = False,
    any_status: bool = False,
    warn: Callable[[str], None],
) -> list[Footprint]:
    """One footprint per id, in `crs` and in the layer's order: all of them, or those in `ids`.

    Buildings far from `near` may be skipped.
    """
    source = open_buildings(layer)
    source = source if near is None or ids else source.near(near, crs, AREA_MARGIN_M)
    id_field = source.required_field(id_field) if id_field else guess_id_field(source)
    ground_field, roof_field, unit_m = _height_fields(source, ground_field, roof_field, warn)
    table = read_table(source, id_field, [name for name in (ground_field, roof_field) if name], warn)
    if not table.ids:
        raise InputError(f"Layer {source.name!r} of {source.path} has no features. Choose some buildings.")

    names, absent = table.ids, {} if any_status else table.absent
    chosen = _chosen_ids(source, names, ids, id_field)
    rows = _standing([row for row in table.current if names[row] in chosen], absent, names, bool(ids), source, warn)
    if detached:
        rows = _detached(rows, [row for row in table.current if row not in absent], table, crs)
    roofs = {} if roof_field or not id_field else _roofs_in_other_layer(source, id_field, warn)

    def height(field: str | None, row: int) -> float | None:
        value = _height(table.columns[field][row], source, field, names[row]) if field else None
        return None if value is None else value * unit_m

    features = []
    fids = table.fids[rows]
    for row, shape, values in zip(rows, source.geometries(fids, crs, warn), _attributes(source, fids, warn)):
        outline, problem = valid_outline(shape)
        if row in absent:
            outline, problem = None, f"The register lists it as {absent[row]}. Use --any-status to try it anyway."
        roof_z = roofs.get(names[row]) if roofs else height(roof_field, row)
        features.append(Footprint(names[row], outline, height(ground_field, row), roof_z, problem, values))
    return _with_roofs_above_ground(_one_per_id(features, warn), warn)


def standing_shapes(layer: str, crs: str, near: shapely.Geometry, id_field: str | None = None) -> Array:
    """The geometries, in `crs`, of the features around `near` that are current and stand. They may be invalid."""
    source = open_buildings(layer).near(near, crs, AREA_MARGIN_M)
    # Ids only serve to tell a building's versions apart.
    key = ((id_field and source.field(id_field)) or guess_id_field(source)) if register_fields(source) else None
    table = read_table(source, key)
    return table.shapes([row for row in table.current if row not in table.absent], crs)


def footprint_crs(layer: str) -> str | None:
    return open_buildings(layer).crs


def _height_fields(
    layer: Layer, ground: str | None, roof: str | None, warn: Callable[[str], None]
) -> tuple[str | None, str | None, float]:
    """The two fields, and the metres in their unit."""
    found = []
    for what, named, known, extreme in (
        ("Ground", ground, _GROUND_FIELDS, LOWEST_FIELD),
        ("Roof", roof, _ROOF_FIELDS, HIGHEST_FIELD),
    ):
        field = layer.required_field(named) if named else layer.field(*known)
        if field and not named:
            warn(f"{what} heights are taken from 3DBAG's field {field}.")
        found.append(field or (layer.field(extreme) if isinstance(layer, CityLayer) else None))
    unit_m = height_unit_m(layer.crs) if any(found) else 1.0
    if unit_m not in (None, 1):
        warn(f"The CRS of {layer.path} counts heights in units of {unit_m:.4f} m. They are converted to metres.")
    elif unit_m is None and layer.crs and is_in_feet(layer.crs):
        warn(f"{layer.path} is in feet, but its heights are read as metres. Convert them if they are feet too.")
    return found[0], found[1], unit_m or 1.0


def _roofs_in_other_layer(layer: Layer, id_field: str, warn: Callable[[str], None]) -> dict[str, float]:
    """3DBAG's GeoPackage has the ground height in its layer `pand`, and the heights of roof parts in others."""
    if isinstance(layer, CityLayer) or not layer.field(*_GROUND_FIELDS):
        return {}
    name = next((name for name in _ROOF_LAYERS if name in layer_names(layer.path)), None)
    parts = replace(open_layer(layer_source(Path(layer.path), name)), bbox=layer.bbox) if name else None
    if parts is None or not (field := parts.field(*_ROOF_FIELDS)) or not (key := parts.field(id_field)):
        return {}
    warn(f"Roof heights are taken from 3DBAG's field {field} in the layer {name}.")
    _, columns = parts.columns([key, field])
    roofs: dict[str, float] = {}
    for id, value in zip(normalised_ids([text_of(value) for value in columns[key]], key), columns[field]):
        if (height := _height(value, parts, field, id)) is not None:
            roofs[id] = max(height, roofs.get(id, height))
    return roofs


def _standing(
    rows: list[int], absent: dict[int, str], names: list[str], asked: bool, layer: Layer, warn: Callable[[str], None]
) -> list[int]:
    """A building that was `asked` for by its id stays, so that it gets a reason."""
    kept = [row for row in rows if row not in absent]
    if asked:
        standing = {names[row] for row in kept}
        return [row for row in rows if row not in absent or names[row] not in standing]
    if left_out := [row for row in rows if row in absent]:
        counts = ", ".join(f"{count} {why}" for why, count in Counter(absent[row] for row in left_out).items())
        text = (
            f"{layer.path} lists buildings that do not stand ({counts}), which are left out: "
            f"{first_few(names[row] for row in left_out)}. Use --any-status to take them too."
        )
        if not kept:
            raise InputError(text)
        warn(text)
    return kept


def _detached(rows: list[int], standing: list[int], table: BuildingTable, crs: str) -> list[int]:
    attached = attached_ids([table.ids[row] for row in standing], table.shapes(standing, crs))
    if kept := [row for row in rows if table.ids[row] not in attached]:
        return kept
    raise InputError(f"Every chosen building of {table.layer.path} touches another. Leave out --detached.")


def _chosen_ids(layer: Layer, names: list[str], ids: Sequence[str], field: str | None) -> set[str]:
    if not ids:
        return set(names)
    known = dict.fromkeys(names)
    wanted = {text: text if text in known else bag_id(text) for text in (str(id).strip() for id in ids)}
    if unknown := [text for text, name in wanted.items() if name not in known]:
        raise InputError(
            f"{layer.path} has no building {first_few(unknown)}. "
            f"Its ids, from {f'the field {field}' if field else 'the feature numbers'}: {first_few(known)}."
        )
    return set(wanted.values())


def _height(value: object, layer: Layer, field: str, building: str) -> float | None:
    text = text_of(value)
    try:
        height = float(text.replace(",", ".")) if text else math.nan
    except ValueError:
        raise InputError(
            f"{layer.path}: {field} of building {building} is {text!r}. Choose a field of heights in metres."
        ) from None
    return height if -_NO_DATA_M < height < 9 * _NO_DATA_M else None


def _attributes(layer: Layer, fids: Array, warn: Callable[[str], None]) -> list[dict[str, str | float | bool]]:
    """They only travel with the models, so a field that cannot be read stops nothing."""
    try:
        return layer.records(fids)
    except InputError as error:
        warn(f"The footprints' attributes are left out of exports. {error}")
        return [{} for _ in fids]


def _one_per_id(features: list[Footprint], warn: Callable[[str], None]) -> list[Footprint]:
    groups: dict[str, list[Footprint]] = {}
    for feature in features:
        groups.setdefault(feature.id, []).append(feature)
    if shared := [name for name, group in groups.items() if len(group) > 1]:
        warn(f"Features that share an id are joined where they touch: {first_few(shared)}.")
    return [group[0] if len(group) == 1 else _joined(group) for group in groups.values()]


def _joined(features: list[Footprint]) -> Footprint:
    """The parts or versions of one building. Features that lie apart are different buildings."""
    parts = [feature for feature in features if feature.outline is not None]
    if not parts:
        return features[0]
    outline = shapely.union_all([part.outline for part in parts])
    pieces = shapely.get_num_geometries(outline.buffer(_SAME_BUILDING_M / 2))
    if pieces > max(shapely.get_num_geometries(part.outline) for part in parts):
        problem = f"{len(parts)} features that lie apart share this id. Choose an id field without duplicates."
        return Footprint(parts[0].id, None, problem=problem)
    ground_z = min((part.ground_z for part in parts if part.ground_z is not None), default=None)
    roof_z = max((part.roof_z for part in parts if part.roof_z is not None), default=None)
    agreed = {
        name: value
        for name, value in parts[0].attributes.items()
        if all(part.attributes.get(name) == value for part in parts)
    }
    return Footprint(parts[0].id, outline, ground_z, roof_z, attributes=agreed)


def _with_roofs_above_ground(footprints: list[Footprint], warn: Callable[[str], None]) -> list[Footprint]:
    sunken = {
        footprint.id: replace(footprint, roof_z=None)
        for footprint in footprints
        if footprint.roof_z is not None and footprint.ground_z is not None and footprint.roof_z <= footprint.ground_z
    }
    if sunken:
        warn(
            f"The roof height is ignored where it is not above the ground height: {first_few(sunken)}. "
            "Both are measured from the datum."
        )
    return [sunken.get(footprint.id, footprint) for footprint in footprints]
