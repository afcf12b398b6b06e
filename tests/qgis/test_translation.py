"""Every text can be translated, and is, into Dutch."""

import ast
import json
from string import Formatter

import pytest
from plugin_zip import CHECKOUT, PLUGIN_NAME
from qgis.core import QgsApplication, QgsSettings, QgsVectorLayer
from qgis.PyQt.QtWidgets import QComboBox, QDialog
from translations import engine_sentences, read_translations, source_texts

# What puts its text in front of the user.
_SHOWING = {
    *("QAction", "QCheckBox", "QGroupBox", "QLabel", "QMenu", "QPushButton", "QRadioButton", "plain_label"),
    *("addAction", "addItem", "addRow", "addTab", "pushInfo", "pushMessage", "pushWarning", "pushCritical"),
    *("setPlaceholderText", "setText", "setTitle", "setToolTip", "setWindowTitle", "setDialogTitle"),
    *("QgsProcessingException", "EngineError", "StartError"),
}


@pytest.fixture(scope="module")
def texts(profile):
    return source_texts(profile.plugins / PLUGIN_NAME, f"{PLUGIN_NAME}.core")


@pytest.fixture(scope="module")
def dutch():
    return read_translations(CHECKOUT / "i18n" / "samrecon_nl.ts")


@pytest.fixture
def in_flemish_qgis():
    provider = QgsApplication.processingRegistry().providerById("samrecon")

    def speak(locale):
        QgsSettings().setValue("locale/overrideFlag", True)
        QgsSettings().setValue("locale/userLocale", locale)
        provider.unload()
        provider.load()

    speak("nl_BE")
    yield
    speak("en_US")


def placeholders(text):
    return {(name, form) for _, name, form, _ in Formatter().parse(text) if name is not None}


def test_every_text_is_translated_with_the_same_placeholders(texts, dutch):
    assert [text for text in texts if text not in dutch] == [], "Run make translations."
    assert [text for text in texts if placeholders(text) != placeholders(dutch[text])] == []


def test_a_dutch_qgis_shows_the_compiled_translation_in_the_algorithms_too(dutch, in_flemish_qgis):
    from samrecon.bridge.translation import tr

    assert {text: tr(text) for text in dutch} == dutch, "Run make translations."
    algorithm = QgsApplication.processingRegistry().algorithmById("samrecon:reconstruct")
    assert algorithm.displayName() == "Panden reconstrueren"
    assert algorithm.parameterDefinition("BUILDINGS").description() == "Panden"
    assert "<b>Panden</b>" in algorithm.shortHelpString()


def test_reasons_reviews_choices_and_columns_are_in_the_words_of_dutch_practice(profile, in_flemish_qgis):
    from samrecon.bridge.field_names import name_fields
    from samrecon.bridge.wording import choice_label, in_words

    folder = profile.plugins / PLUGIN_NAME
    sentences = json.loads((folder / "i18n" / "engine.json").read_bytes())
    assert sentences == sorted(engine_sentences(folder)), "Run make translations."
    review = "Nothing stands on 57% of the footprint. Something {new} in v1.2. Use --any-status to try it anyway."
    assert in_words(review) == (
        "Op 57% van de pandcontour staat niets. Something {new} in v1.2. "
        "Gebruik “Ook gesloopte en niet-gebouwde panden” om het toch te proberen."
    )
    assert (choice_label("fast"), choice_label("cityjson")) == ("snel (fast)", "cityjson")
    layer = QgsVectorLayer("None?field=eave_height_m:double&field=ridge_height_m:double&field=id", "", "memory")
    layer.setFieldAlias(2, "Mine")
    name_fields(layer)
    assert [field.alias() for field in layer.fields()] == ["Goothoogte (m)", "Nokhoogte (m)", "Mine"]


def test_a_dialog_shows_its_choices_in_dutch_and_keeps_their_values(in_flemish_qgis):
    from samrecon.sam_recon_plugin.choice_labels import ChoiceLabels

    dialog, labels = QDialog(), ChoiceLabels()
    ours, other = QComboBox(dialog), QComboBox(dialog)
    for box, choices in ((ours, ("fast", "balanced", "best")), (other, ("fast", "slow"))):
        for choice in choices:
            box.addItem(choice, choice)
    QgsApplication.instance().focusChanged.emit(None, ours)
    labels.unload()
    assert (ours.currentText(), ours.currentData(), other.currentText()) == ("snel (fast)", "fast", "fast")


def test_no_text_goes_round_the_translation(profile):
    folder, loose = profile.plugins / PLUGIN_NAME, []
    for path in [
        path for name in ("sam_recon_plugin", "processing_provider", "bridge") for path in (folder / name).rglob("*.py")
    ]:
        for call in (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)):
            name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
            if name == "tr":
                # Only a literal can be collected. The declarations' labels and help come as attributes.
                is_loose = path.name != "translation.py" and not isinstance(call.args[0], (ast.Constant, ast.Attribute))
            else:
                is_loose = name in _SHOWING and any(map(is_wording, call.args[:1] if name == "addItem" else call.args))
            if is_loose:
                loose.append(f"{path.name}: {ast.unparse(call)}")
    assert loose == []


def is_wording(node):
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    words = "".join(part.value for part in parts if isinstance(part, ast.Constant) and isinstance(part.value, str))
    return sum(letter.isalpha() for letter in words.replace("SAM Recon", "")) > 2
