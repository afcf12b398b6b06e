"""Runs an algorithm as the toolbox does, and reads what it left."""

from pathlib import Path

from qgis.core import QgsProcessingFeedback, QgsVectorLayer


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.commands, self.lines, self.warnings, self.percentages = [], [], [], []
        self.progressChanged.connect(self.percentages.append)

    def pushCommandInfo(self, text):
        self.commands.append(text)

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


def run(algorithm, log=None, load=False, **parameters):
    """With `load`, result layers are added to the project."""
    import processing

    values = {name: str(value) if isinstance(value, Path) else value for name, value in parameters.items()}
    start = processing.runAndLoadResults if load else processing.run
    return start(f"samrecon:{algorithm}", values, feedback=log or Log())


def column(layer, name="id"):
    """One attribute of every feature of a layer or of its source, sorted."""
    if isinstance(layer, str):
        layer = QgsVectorLayer(layer)
    assert layer.isValid()
    return sorted(feature[name] for feature in layer.getFeatures())
