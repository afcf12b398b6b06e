"""The plugin uses nothing that Qt 6 or QGIS 4 removed. Its source is held against the real PyQt6."""

import ast
import importlib.util
import json
import subprocess
import sys
from functools import reduce

import pytest
from plugin_zip import PLUGIN_NAME

_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtNetwork", "QtXml")
# In a process of its own, since two Qts cannot share one. Prints every name down to an enum's members.
_LIST_NAMES = """
import importlib, json, sys
def names(thing, path):
    for name in set(dir(thing)) | set(getattr(thing, "__members__", ())):
        if not name.startswith("_"):
            yield f"{path}.{name}"
            member = getattr(thing, name, None)
            if isinstance(member, type) and path.count(".") < 2:
                yield from names(member, f"{path}.{name}")
print(json.dumps([n for m in sys.argv[2:] for n in names(importlib.import_module(f"{sys.argv[1]}.{m}"), m)]))
"""
# qgis.PyQt keeps these where Qt 5 had them.
_MOVED = {f"QtWidgets.{name}": f"QtGui.{name}" for name in ("QAction", "QActionGroup", "QShortcut")}


def names_in(binding):
    # conda-forge's QGIS comes without PyQt6. The system's Python has it from scripts/system_packages.sh.
    python = [sys.executable] if importlib.util.find_spec(binding) else ["/usr/bin/python3", "-I"]
    return set(json.loads(subprocess.check_output([*python, "-c", _LIST_NAMES, binding, *_MODULES])))


@pytest.fixture(scope="module")
def faults():
    """Gives what a source text uses that is gone."""
    qt5, qt6 = names_in("PyQt5"), names_in("PyQt6")
    qgis_classes = (own for m in ("core", "gui", "_3d") for own in vars(importlib.import_module(f"qgis.{m}")).values())
    inherited = {name.rpartition(".")[2] for name in qt5}
    of_qgis = {name for own in qgis_classes if isinstance(own, type) for name in vars(own)}
    of_python = {name for own in (str, list, dict, set, int) for name in dir(own)}
    gone = inherited - {name.rpartition(".")[2] for name in qt6} - of_qgis - of_python
    # The type of an object is not known here, so this finds the methods that no class has any more.
    methods_gone = {name for name in gone if name != name.lower() or name.endswith("_")} | {"exec_"}

    def found_in(source):
        tree = ast.parse(source)
        paths = {}
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis"):
                paths.update({alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names})
        found = set()
        for node in ast.walk(tree):
            words = ast.unparse(node).split(".") if isinstance(node, (ast.Name, ast.Attribute)) else [""]
            if words[0] in paths and all(word.isidentifier() for word in words):
                path = ".".join([paths[words[0]], *words[1:]])
                if is_gone_from_qt(path, qt6) or is_unscoped_in_qgis(path):
                    found.add(".".join(words))
            elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in methods_gone:
                found.add(node.func.attr)
        return found

    return found_in


def is_gone_from_qt(path, qt6):
    words = path.removeprefix("qgis.PyQt.").split(".")
    if words[0] not in _MODULES or len(words) == 1:
        return False
    own_class = ".".join(words[:2])
    return ".".join([_MOVED.get(own_class, own_class), *words[2:4]]) not in qt6


def is_unscoped_in_qgis(path):
    """Under PyQt6 an enum's member is reached through the enum only."""
    _, module, *words = path.split(".")
    if module not in ("core", "gui", "_3d") or len(words) != 2:
        return False
    value = reduce(lambda thing, word: getattr(thing, word, None), words, importlib.import_module(f"qgis.{module}"))
    return type(type(value)).__name__ in ("enumtype", "EnumType", "EnumMeta") and type(value).__name__ != words[0]


def test_the_check_finds_what_is_gone(faults):
    source = """
from qgis.core import Qgis, QgsTask
from qgis.PyQt.QtCore import QRegExp, Qt, QVariant
from qgis.PyQt.QtWidgets import QAction, QDialog
QRegExp(), Qt.AlignLeft, QVariant.Int, QgsTask.CanCancel, Qgis.Info, QDialog().exec_(), QDialog().layout().toTime_t()
Qt.AlignmentFlag.AlignLeft, QgsTask.Flag.CanCancel, Qgis.MessageLevel.Info, QAction.MenuRole.NoRole, QDialog().exec()
"""
    expected = {"QRegExp", "Qt.AlignLeft", "QVariant.Int", "QgsTask.CanCancel", "Qgis.Info", "exec_", "toTime_t"}
    assert faults(source) == expected


def test_the_plugin_uses_none_of_it_outside_its_branches_for_old_versions(faults, profile):
    folder = profile.plugins / PLUGIN_NAME
    paths = [
        path
        for package in ("sam_recon_plugin", "processing_provider", "bridge")
        for path in (folder / package).rglob("*.py")
    ]
    found = {str(path.relative_to(folder)): faults(path.read_bytes()) for path in paths if path.stem != "compatibility"}
    assert len(found) > 20
    assert {name: own for name, own in found.items() if own} == {}
