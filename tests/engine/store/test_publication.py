import secrets

from sam_recon.store.postgis import Schema
from sam_recon.store.project import Project
from sam_recon.store.publication import publish_results


def test_publishing_again_keeps_a_users_column_and_deletes_what_is_withdrawn(reconstructed, connection):
    project, schema = Project.open(reconstructed.project), Schema(connection, f"s{secrets.token_hex(4)}")
    kept, withdrawn, other = reconstructed.ids

    def sql(statement, table="buildings"):
        with schema.transaction(write=True) as database:
            return database.run(statement, table=database.table(table))

    publish_results(project, reconstructed.ids, schema, print)
    meshes = dict(sql("SELECT id, geom FROM {table}", "meshes"))
    sql("ALTER TABLE {table} ADD checked_by text; UPDATE {table} SET checked_by = 'Zoë', status = 'before'")
    sql(f"UPDATE {{table}} SET checked_by = NULL WHERE id = '{withdrawn}'")
    sql("UPDATE {table} SET geom = NULL", "meshes")
    assert publish_results(project, [kept], schema, print, [withdrawn]) == 1
    assert set(sql("SELECT id, status, checked_by FROM {table}")) == {(kept, "ok", "Zoë"), (other, "before", "Zoë")}
    assert dict(sql("SELECT id, geom FROM {table}", "meshes")) == {kept: meshes[kept], other: None}


def test_a_users_values_on_roof_planes_outlast_publishing_and_withdrawing(reconstructed, connection):
    project, schema = Project.open(reconstructed.project), Schema(connection, f"s{secrets.token_hex(4)}")

    def sql(statement):
        with schema.transaction(write=True) as database:
            return database.run(statement, table=database.table("roof_planes"))

    publish_results(project, reconstructed.ids, schema, print)
    sql("ALTER TABLE {table} ADD panels integer; UPDATE {table} SET panels = fid")
    query = "SELECT fid, id, panels, area_m2 FROM {table} ORDER BY fid"
    before = sql(query)
    assert len(before) > len(reconstructed.ids)
    sql("UPDATE {table} SET area_m2 = 0, geom = ST_Translate(geom, 0.05, 0, 0)")
    publish_results(project, reconstructed.ids[:1], schema, print, reconstructed.ids[1:])
    assert sql(query) == before
