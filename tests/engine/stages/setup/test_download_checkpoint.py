import hashlib
import ssl
import subprocess
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from sam_recon.spec.errors import InputError
from sam_recon.spec.events import Progress
from sam_recon.spec.setup.weights import CheckpointDownload
from sam_recon.stages.setup.download_checkpoint import RELEASES, Release, download, download_checkpoint

CONTENT = bytes(range(256)) * 10_000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture(scope="module")
def publisher(tmp_path_factory):
    folder = tmp_path_factory.mktemp("publisher")
    (folder / "whole.pt").write_bytes(CONTENT)
    (folder / "cut.pt").write_bytes(CONTENT[:-1])
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.mark.parametrize("checksum", [("sha256", SHA256), ("md5", hashlib.md5(CONTENT).hexdigest()[:6])])
def test_a_checkpoint_arrives_and_is_not_fetched_twice(publisher, tmp_path, monkeypatch, checksum):
    path, events = tmp_path / "new" / "sam.pt", []
    monkeypatch.setitem(RELEASES, "vit_b", Release(f"{publisher}/whole.pt", *checksum))
    assert download_checkpoint(CheckpointDownload(str(path), "vit_b"), events.append) == {"out": str(path)}
    assert path.read_bytes() == CONTENT
    assert [event.fraction for event in events if isinstance(event, Progress)][-1] == 1
    download(Release(f"{publisher}/gone.pt", *checksum), path, events.append)
    assert "already there" in events[-1].text


@pytest.mark.parametrize(("name", "message"), [("cut.pt", "checksum"), ("gone.pt", "Cannot download.*404")])
def test_a_failed_download_leaves_what_was_there(publisher, tmp_path, name, message):
    path = tmp_path / "sam.pt"
    path.write_bytes(b"old")
    with pytest.raises(InputError, match=message):
        download(Release(f"{publisher}/{name}", "sha256", SHA256), path, lambda event: None)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_every_model_on_offer_has_a_release():
    assert {own.name: own for own in CheckpointDownload.parameters()}["model"].choices == tuple(RELEASES)


@pytest.fixture(scope="module")
def secure_publisher(tmp_path_factory):
    """Its address, and the file with the certificate that it has signed itself."""
    folder = tmp_path_factory.mktemp("secure")
    (folder / "whole.pt").write_bytes(CONTENT)
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out root.pem"
    names = "-subj /CN=publisher -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(["openssl", *request.split(), *names.split()], cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "root.pem", folder / "key.pem")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"https://127.0.0.1:{server.server_port}", str(folder / "root.pem")
        server.shutdown()


@pytest.mark.parametrize("known_to", ["certifi", "the system"])
def test_a_python_without_root_certificates_downloads_but_trusts_no_stranger(
    secure_publisher, tmp_path, monkeypatch, known_to
):
    address, root = secure_publisher
    release, path = Release(f"{address}/whole.pt", "sha256", SHA256), tmp_path / "sam.pt"
    for variable in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / "none"))
    with pytest.raises(InputError, match=r"CERTIFICATE_VERIFY_FAILED.*SSL_CERT_FILE"):
        download(release, path, lambda event: None)
    if known_to == "certifi":
        monkeypatch.setattr("certifi.where", lambda: root)
    else:
        monkeypatch.setenv("SSL_CERT_FILE", root)
    download(release, path, lambda event: None)
    assert path.read_bytes() == CONTENT
