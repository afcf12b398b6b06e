"""No password that is given as a parameter comes out again."""

import signal
import warnings

import pytest

from sam_recon import cli
from sam_recon.cli.parser import COMMANDS
from sam_recon.spec.errors import InputError
from sam_recon.spec.parameters import Kind

WORD = "tr0ub4dor"
CONNECTIONS = [
    f"PG:dbname=bag password={WORD}",
    f"PG:password='my {WORD}' dbname=bag",
    f"PG:dbname=bag password = {WORD}",
    f"postgresql://me:{WORD}@db.invalid/bag",
    f"postgresql://me:a@b/{WORD}@db.invalid/bag",
    f"postgres://me:my {WORD}@db.invalid/bag",
    f"postgresql:///bag?user=me&password={WORD}",
    f"MSSQL:server=db.invalid;uid=me;pwd={WORD}",
    f"OCI:me/{WORD}@bag",
]
WEB_LAYER = f"https://me:{WORD}@maps.invalid/bag.gpkg"


@pytest.fixture
def main(capsys, monkeypatch):
    """Gives the exit status and all that was printed."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*words):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always")
                status = cli.main(words)
        except SystemExit as end:
            status = end.code
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("connection", CONNECTIONS)
def test_every_parameter_refuses_a_password_without_repeating_it(connection):
    for declared in (declared for stage in COMMANDS.values() for declared in stage.parameters):
        with pytest.raises(InputError, match="holds a password") as refusal:
            declared.check((connection,) if declared.kind is Kind.TEXT_LIST else connection)
        assert WORD not in str(refusal.value)


@pytest.mark.parametrize(
    "words",
    [
        ["--database", "dbname=bag", f"password={WORD}"],
        ["--database", "dbname=bag", "password=my", WORD],
        ["--database", "dbname=bag", "password", "=", WORD],
        ["--password", WORD],
        [f"--workers=password={WORD}"],
        [f"postgresql://me:{WORD}@db.invalid/bag"],
    ],
)
def test_arguments_that_cannot_be_read_are_not_repeated_if_they_hold_a_password(main, words):
    status, printed = main("link", "--out", "project", *words)
    assert status == 2 and WORD not in printed and "PGPASSWORD" in printed


@pytest.mark.parametrize("error", [InputError, OSError, RuntimeError])
def test_the_login_of_a_layer_on_the_web_is_taken_out_of_all_that_is_printed(main, monkeypatch, error):
    def stage(site, *_):
        warnings.warn(f"{site.buildings} is slow", stacklevel=1)
        raise error(f"{site.buildings} cannot be read")

    monkeypatch.setattr(cli, "stage_function", lambda _: stage)
    _, printed = main("link", "--survey", "s.gpkg", "--out", "project", "--buildings", WEB_LAYER)
    assert WORD not in printed and printed.count("https://me:***@maps.invalid/bag.gpkg") >= 2


@pytest.mark.parametrize(
    "text", [r"C:\Users\me@work\password.gpkg", "tcp://127.0.0.1:8786", "http://maps.invalid:80/a@2x.tif", "my_pwd=3"]
)
def test_an_ordinary_value_is_not_taken_for_a_password(text):
    for declared in COMMANDS["link"].parameters:
        if declared.kind in (Kind.FILE, Kind.TEXT, Kind.POLYGONS):
            declared.check(text)
    assert str(InputError(text)) == text
