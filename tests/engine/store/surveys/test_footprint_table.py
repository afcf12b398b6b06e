import secrets

from footprint_files import BARN, HOUSE, RD, assert_outlines, faces, triangles, wkb, wkb_ring

from sam_recon.spec.inputs import Site
from sam_recon.stages.building.site import read_census, read_site
from sam_recon.store.postgis import Schema, name


def test_a_table_may_hold_solids_long_ids_and_no_srid(connection):
    schema = Schema(connection, secrets.token_hex(4))
    tin = wkb(1016, [wkb_ring(1017, ring) for ring in triangles(faces(HOUSE))])
    with schema.transaction(write=True) as database:
        database.prepare_to_write()
        database.run(
            "CREATE TABLE {table} (key bigint PRIMARY KEY, id bigint, geom geometry);"
            "INSERT INTO {table} VALUES (363100012345678, 5157183940123456789, {tin}), (363100012345679, NULL, {barn})",
            table=name(schema.name, "solids"),
            tin=tin.hex(),
            barn=BARN.wkb_hex,
        )
    place = {"database": connection, "schema": schema.name, "extent": "154000,156000,462000,464000"}
    site, messages = Site(survey=None, buildings="postgis:solids", out="p", id_field="id", **place), []
    expected = {"5157183940123456789": HOUSE, "feature-363100012345679": BARN}
    assert_outlines(read_site(site, RD, messages.append), expected)
    assert messages[-1].text.startswith("postgis:solids has no CRS")
    assert read_census(site, [HOUSE], RD).ids == tuple(expected)
