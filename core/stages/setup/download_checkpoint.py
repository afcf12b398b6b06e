"""download-checkpoint: SAM's weights from their publisher, checked."""

from __future__ import annotations

import hashlib
import ssl
from collections.abc import Iterator
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

import certifi

from ...formats.base.atomic import replacing
from ...formats.base.held_files import hindrance
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.setup.weights import CheckpointDownload

_CHUNK_BYTES = 1 << 20
_PATIENCE_S = 300  # a mirror may fetch the whole file before it answers


@dataclass(frozen=True)
class Release:
    """`checksum` is the file's digest by `algorithm`, or as much of its start as the publisher gives."""

    address: str
    algorithm: str
    checksum: str

    def matches(self, path: Path) -> bool:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, lambda: hashlib.new(self.algorithm, usedforsecurity=False))
        return digest.hexdigest().startswith(self.checksum)


# Meta publishes no checksum but the start of the MD5, in each file's name.
_META = "https://dl.fbaipublicfiles.com/segment_anything"
_HUB = "https://huggingface.co"
RELEASES = {
    "mobile_sam": Release(
        "https://raw.githubusercontent.com/ChaoningZhang/MobileSAM/"
        "34bbbfdface3c18e5221aa7de6032d7220c6c6a1/weights/mobile_sam.pt",
        "sha256",
        "6dbb90523a35330fedd7f1d3dfc66f995213d81b29a5ca8108dbcdd4e37d6c2f",  # pragma: allowlist secret
    ),
    "vit_b": Release(
        f"{_HUB}/facebook/sam-vit-base/resolve/70c1a07f894ebb5b307fd9eaaee97b9dfc16068f/model.safetensors",
        "sha256",
        "892c410e496344e527255ccdcb2cb7244a609acb5389c7c4fdba1288f861c579",  # pragma: allowlist secret
    ),
    "vit_l": Release(f"{_META}/sam_vit_l_0b3195.pth", "md5", "0b3195"),
    "vit_h": Release(f"{_META}/sam_vit_h_4b8939.pth", "md5", "4b8939"),
    "sam2_tiny": Release(
        f"{_HUB}/facebook/sam2.1-hiera-tiny/resolve/de431c4043854a71d8101e17995dfe596bf101a5/model.safetensors",
        "sha256",
        "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7",  # pragma: allowlist secret
    ),
}


def download_checkpoint(wanted: CheckpointDownload, listener: Listener) -> dict[str, str | int]:
    path = Path(wanted.out).resolve()
    download(RELEASES[wanted.model], path, listener)
    return {"out": str(path)}


def download(release: Release, path: Path, listener: Listener) -> None:
    """Nothing appears at `path` unless it is whole and has the checksum."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the checkpoint a file name.")
    if path.is_file() and release.matches(path):
        listener(Message(f"{path} is already there, and its checksum is right."))
        return
    if problem := hindrance(path):
        raise InputError(problem)
    listener(Message(f"Downloading {release.address}"))
    with replacing(path) as scratch:
        with scratch.open("wb") as file:
            file.writelines(_chunks(release.address, listener))
        if not release.matches(scratch):
            raise InputError(
                f"What came from {release.address} does not have the publisher's checksum, and was deleted. "
                "The download may have broken off, or a proxy may have answered: try again."
            )
    listener(Message(f"Saved {path}. Its checksum is right."))


def _chunks(address: str, listener: Listener) -> Iterator[bytes]:
    try:  # the addresses are those above
        with urlopen(address, timeout=_PATIENCE_S, context=_trust()) as response:  # nosec B310
            size, done = int(response.headers.get("Content-Length") or 0), 0
            while chunk := response.read(_CHUNK_BYTES):
                done += len(chunk)
                listener(Progress(done / max(size, done), f"{done / 1e6:.0f} MB"))
                yield chunk
    except (OSError, HTTPException) as error:
        cure = "Check the connection and the HTTPS_PROXY variable"
        if isinstance(getattr(error, "reason", None), ssl.SSLCertVerificationError):
            cure = "If a proxy inspects HTTPS, name the file with its root certificate in the variable SSL_CERT_FILE"
        raise InputError(f"Cannot download {address}: {error}. {cure}, or fetch it with a browser.") from error


def _trust() -> ssl.SSLContext:
    """The system's root certificates, which hold an office's own, and Mozilla's.

    python.org's build for macOS finds none in the system, and Windows has only those that it has needed so far.
    """
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context
