"""Brings each i18n/*.ts up to date with the source, compiles it, and lists what is untranslated.

Usage: translations.py [FILE]

FILE adds translations without Qt Linguist. It is named after its language, as in nl.json, and maps English texts to
theirs. What is still untranslated is written in that form to build/i18n.
"""

from __future__ import annotations

import ast
import importlib
import json
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from xml.etree import ElementTree

from plugin_zip import CHECKOUT

CONTEXT = "SamRecon"
_PACKAGES = ("sam_recon_plugin", "processing_provider", "bridge")


def source_texts(plugin: Path, package: str) -> dict[str, str]:
    """Every text of the plugin in the folder `plugin`, with where it stands. `package` is how its core is imported."""
    texts: dict[str, str] = {}
    for text, place in (*_literals(plugin), *_declarations(package)):
        texts.setdefault(text, place)
    return texts


def read_translations(path: Path) -> dict[str, str]:
    """The finished ones."""
    messages = ElementTree.parse(path).iterfind("context/message")
    finished = (message for message in messages if message.find("translation[@type]") is None)
    pairs = ((message.findtext("source", ""), message.findtext("translation", "")) for message in finished)
    return {source: translation for source, translation in pairs if translation}


def _literals(plugin: Path) -> Iterator[tuple[str, str]]:
    for path in sorted(path for package in _PACKAGES for path in (plugin / package).rglob("*.py")):
        calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            if isinstance(call.func, ast.Name) and call.func.id == "tr" and isinstance(call.args[0], ast.Constant):
                yield str(call.args[0].value), path.relative_to(plugin).as_posix()


def _declarations(package: str) -> Iterator[tuple[str, str]]:
    for stage in importlib.import_module(f"{package}.spec.catalogue").STAGES.values():
        texts = [stage.label, stage.group, stage.help, *(output.label for output in stage.outputs)]
        for record in stage.records:
            texts += [text for declared in record.parameters() for text in (declared.label, declared.help)]
        yield from ((text, f"the algorithm {stage.name}") for text in texts if text)


def _write(path: Path, language: str, texts: Mapping[str, str], translations: Mapping[str, str]) -> None:
    """A text that is gone keeps its translation until all are translated, since it may only have been reworded."""
    root = ElementTree.Element("TS", version="2.1", language=language, sourcelanguage="en")
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = CONTEXT
    gone = [] if texts.keys() <= translations.keys() else [text for text in translations if text not in texts]
    for text in (*texts, *gone):
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        if text in texts:
            ElementTree.SubElement(message, "extracomment").text = texts[text]
        state = {} if text in translations else {"type": "unfinished"}
        ElementTree.SubElement(message, "translation", state).text = translations.get(text, "")
    ElementTree.indent(root)
    body = ElementTree.tostring(root, encoding="unicode")
    path.write_text(f'<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE TS>\n{body}\n', encoding="utf-8")


def update(additions: Path | None) -> None:
    texts = source_texts(CHECKOUT, "sam_recon")
    files = {path.stem.partition("_")[2]: path for path in (CHECKOUT / "i18n").glob("samrecon_*.ts")}
    if additions:
        files[additions.stem] = CHECKOUT / "i18n" / f"samrecon_{additions.stem}.ts"
    for language, path in sorted(files.items()):
        translations = read_translations(path) if path.exists() else {}
        if additions and additions.stem == language:
            translations.update({text: new for text, new in json.loads(additions.read_bytes()).items() if new})
        _write(path, language, texts, translations)
        lrelease = shutil.which("lrelease") or "lrelease-qt5"
        subprocess.run([lrelease, "-silent", "-nounfinished", str(path)], check=True)
        missing = {text: "" for text in texts if text not in translations}
        print(f"{language}: {len(texts) - len(missing)} of {len(texts)} texts are translated.")
        form = CHECKOUT / "build" / "i18n" / f"{language}.json"
        form.unlink(missing_ok=True)
        if missing:
            form.parent.mkdir(parents=True, exist_ok=True)
            form.write_text(json.dumps(missing, indent=1, ensure_ascii=False), encoding="utf-8")
            print(f"Fill in {form.relative_to(CHECKOUT)}, and run: make translations ADD={form.relative_to(CHECKOUT)}")


if __name__ == "__main__":
    update(Path(sys.argv[1]) if sys.argv[1:] else None)
