"""Writes the example models in models/ from the declared stages. Run it with the Python of the oldest QGIS."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from plugin_zip import CHECKOUT, PLUGIN_NAME, write_zip
from private_profile import PrivateProfile
from qgis import utils
from qgis.core import (
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
)
from qgis.PyQt.QtCore import QPointF

_SITE = ("BUILDINGS", "ID_FIELD", "AREA", "EXTENT")
_COLUMN, _ROW = 300, 90


class Chain:
    """A model with its inputs in a column on the left, its algorithms beside them, and its outputs on the right."""

    def __init__(self, name: str, description: str) -> None:
        self.model = QgsProcessingModelAlgorithm(name, "SAM Recon")
        self.model.setHelpContent({"ALG_DESC": description})
        self._inputs: list[str] = []
        self._last = ""

    def add(
        self,
        stage: str,
        inputs: Sequence[str] = (),
        wires: Mapping[str, str] | None = None,
        outputs: Sequence[str] = (),
    ) -> None:
        """`inputs` and `outputs` become the model's. `wires` feeds parameters from the previous algorithm's outputs."""
        source = QgsProcessingModelChildParameterSource
        child = QgsProcessingModelChildAlgorithm(f"samrecon:{stage.replace('-', '')}")
        algorithm = child.algorithm()
        y: float = _ROW * (len(self.model.childAlgorithms()) + 1)
        if inputs:
            y = max(y, _ROW * (len(self._inputs) + (len(inputs) + 1) / 2))
        if self._last:
            y = max(y, self.model.childAlgorithm(self._last).position().y() + _ROW)
        child.setChildId(algorithm.name())
        child.setDescription(algorithm.displayName().rpartition(". ")[2])  # without its number in the toolbox
        child.setPosition(QPointF(1.7 * _COLUMN, y))
        for definition in algorithm.parameterDefinitions():
            name = definition.name()
            if name in inputs:
                self._add_input(definition)
                child.addParameterSources(name, [source.fromModelParameter(name)])
            elif wires and name in wires:
                child.addParameterSources(name, [source.fromChildOutput(self._last, wires[name])])
            elif definition.defaultValue() is not None and not definition.isDestination():
                # Empty, so that the model follows the engine when a default changes.
                child.addParameterSources(name, [source.fromStaticValue(None)])
        finals = {}
        for name in outputs:
            label = algorithm.parameterDefinition(name).description()
            finals[label] = QgsProcessingModelOutput(label, label)
            finals[label].setChildId(child.childId())
            finals[label].setChildOutputName(name)
            finals[label].setPosition(QPointF(2.8 * _COLUMN, y + _ROW / 2))
        child.setModelOutputs(finals)
        self._last = self.model.addChildAlgorithm(child)
        self.model.updateDestinationParameters()

    def _add_input(self, definition: QgsProcessingParameterDefinition) -> None:
        self._inputs.append(definition.name())
        component = QgsProcessingModelParameter(definition.name())
        component.setDescription(definition.description())
        component.setPosition(QPointF(_COLUMN / 2, _ROW * len(self._inputs)))
        self.model.addModelParameter(definition.clone(), component)
        self.model.setParameterOrder(self._inputs)


def stage_order() -> list[str]:
    """The stages that a building goes through, which only the engine knows."""
    program = "from sam_recon.store.building import STAGE_ORDER; print(*STAGE_ORDER)"
    return subprocess.check_output([CHECKOUT / ".venv/bin/python", "-I", "-c", program], text=True).split()


def stage_by_stage() -> QgsProcessingModelAlgorithm:
    chain = Chain(
        "Stage by stage",
        "What Reconstruct buildings does, with an algorithm per stage. One wire hands the project folder on. "
        "Change a stage's settings, or put algorithms of your own in between. To use SAM, put Vote with SAM before "
        "Mesh cloud.",
    )
    first, *others = (stage for stage in stage_order() if stage != "vote")  # It needs SAM, which is optional.
    chain.add(first, ("SURVEY", *_SITE), outputs=["OUT"])
    for stage in others:
        chain.add(stage, wires={"PROJECT": "PROJECT"})
    return chain.model


def delivery_to_models() -> QgsProcessingModelAlgorithm:
    chain = Chain(
        "From delivery to models",
        "Imports a delivery, reconstructs the buildings in an area of interest, and exports them. "
        "Without an area or extent it takes every building.",
    )
    chain.add("import-survey", ("ORIENTATION", "IMAGES", "CRS"), outputs=["OUT"])
    chain.add("reconstruct", (*_SITE, "PRESET"), {"SURVEY": "OUT"}, ["OUT"])
    chain.add("export", ["FORMAT"], {"PROJECT": "PROJECT"}, ["OUT"])
    return chain.model


MODELS = {"stage_by_stage": stage_by_stage, "delivery_to_models": delivery_to_models}


def main() -> None:
    with TemporaryDirectory(prefix="sam-recon-profile-") as root:
        write_zip(Path(root, "plugin.zip"))
        profile = PrivateProfile(Path(root))
        profile.install(Path(root, "plugin.zip"))
        application = profile.start_qgis()
        utils.plugin_paths = [str(profile.plugins)]
        utils.updateAvailablePlugins()
        if not (utils.loadPlugin(PLUGIN_NAME) and utils.startProcessingPlugin(PLUGIN_NAME)):
            raise SystemExit("The plugin does not load.")
        for name, build in MODELS.items():
            if not build().toFile(str(CHECKOUT / "models" / f"{name}.model3")):
                raise SystemExit(f"{name}.model3 could not be written.")
        utils.unloadPlugin(PLUGIN_NAME)
        application.exitQgis()


if __name__ == "__main__":
    # Qt writes XML attributes in the order of a hash, which is seeded when it is loaded.
    if os.environ.get("QT_HASH_SEED") != "0":
        os.execve(sys.executable, [sys.executable, *sys.argv], {**os.environ, "QT_HASH_SEED": "0"})
    main()
