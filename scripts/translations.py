"""Brings each i18n/*.ts up to date with the source, compiles it, and lists what is untranslated.

Usage: translations.py [FILE]

FILE adds translations without Qt Linguist. It is named after its language, as in nl.json, and maps English texts to
theirs. What is still untranslated is written in that form to build/i18n.
"""

from __future__ import annotations

import ast
import importlib
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from xml.etree import ElementTree

from plugin_zip import CHECKOUT

CONTEXT = "SamRecon"
_PACKAGES = ("sam_recon_plugin", "processing_provider", "bridge")
# Whatever these modules say ends up as a building's reason or review, or stops a run from the dock.
_SPEAKING = (
    "methods/mesh/verdict.py",
    "methods/views/height_search.py",
    "methods/citymesh/building.py",
    "methods/polygons/levels.py",
    "stages/building/*.py",
    "stages/results/chosen_buildings.py",
    "stages/results/export.py",
    "stages/results/package.py",
    "stages/survey/import_survey.py",
    "stages/survey/photo_files.py",
    "stages/setup/sam_setup.py",
    "formats/base/destination.py",
    "formats/poses/map_frame.py",
    "formats/vector/census.py",
    "formats/vector/footprints.py",
    "formats/vector/outline.py",
    "formats/images/photos.py",
    "run/batch.py",
    "run/workers.py",
    "store/building.py",
    "spec/project_files.py",
)
_REASONS = ("BuildingError", "PhotoError")  # wherever they are raised
_SENTENCE = re.compile(r"(?=.* )(?=(?:.*[a-z]{2}){4})[A-Z{-].*[.?]")


def source_texts(plugin: Path, package: str) -> dict[str, str]:
    """Every text of the plugin in the folder `plugin`, with where it stands. `package` is how its core is imported."""
    texts: dict[str, str] = {}
    for text, place in (*_literals(plugin), *_declarations(package), *engine_sentences(plugin).items()):
        texts.setdefault(text, place)
    return texts


def engine_sentences(plugin: Path) -> dict[str, str]:
    """With {0}, {1} and so on for what the engine fills in, as bridge/wording.py knows them, and where each stands."""
    core, sentences = plugin / "core", {}
    speaking = {path for pattern in _SPEAKING for path in core.glob(pattern)}
    for path in sorted(core.rglob("*.py")):
        tree = ast.parse(path.read_bytes())
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        for root in [tree] if path in speaking else [call for call in calls if ast.unparse(call.func) in _REASONS]:
            for part in (part for text in _strings(root) for part in re.split(r"(?<=[.?])\s+(?![a-z(])", text.strip())):
                if _SENTENCE.fullmatch(part):
                    sentences[part.format(*(f"{{{n}}}" for n in range(part.count("{}"))))] = (
                        f"core/{path.relative_to(core).as_posix()}"
                    )
    return sentences


def _strings(node: ast.AST) -> Iterator[str]:
    """With {} for a value. A docstring is none, nor is a text with braces of its own."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, (ast.JoinedStr, ast.Constant)):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        texts = [str(part.value) if isinstance(part, ast.Constant) else None for part in parts]
        if not any("{" in text or "}" in text for text in filter(None, texts)):
            yield "".join("{}" if text is None else text for text in texts)
        return
    for child in ast.iter_child_nodes(node):
        yield from _strings(child)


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
        texts = [stage.label, stage.help, *(output.label for output in stage.outputs)]
        for record in stage.records:
            texts += [text for declared in record.parameters() for text in (declared.label, declared.help)]
            texts += [choice for declared in record.parameters() for choice in declared.choices]
        yield from ((text, f"the algorithm {stage.name}") for text in texts if text)
    for name, column in importlib.import_module(f"{package}.spec.results.columns").COLUMNS.items():
        yield column.label, f"the column {name}"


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
    sentences = json.dumps(sorted(engine_sentences(CHECKOUT)), indent=0, ensure_ascii=False)
    (CHECKOUT / "i18n" / "engine.json").write_text(sentences + "\n", encoding="utf-8")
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
