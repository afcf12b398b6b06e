"""The inspector's side of corrections.json."""

from types import SimpleNamespace

import pytest


@pytest.fixture
def own(tmp_path):
    from samrecon.core.spec.corrections import Corrections, Region
    from samrecon.sam_recon_plugin.inspector.stored_corrections import CorrectionsError, History, StoredCorrections

    regions = tuple(Region("Zoë's photo", False, (((0.0, 0.0), (size, 0.0), (0.0, size)),)) for size in (5.0, 9.0))
    first, second = (StoredCorrections(tmp_path / "new project", name) for name in ("<a>", "b"))
    classes = {own.__name__: own for own in (Corrections, CorrectionsError, History)}
    return SimpleNamespace(**classes, regions=regions, first=first, second=second)


def test_undo_steps_back_through_grounds_regions_and_their_removal(own):
    states = [own.Corrections(*values) for values in ((), ((), 3.0), (own.regions, 3.0), (own.regions, 0.0), ())]
    history = own.History()
    own.second.write(states[2])
    for state in states[1:]:
        history.change(own.first, state)
    for state in reversed(states[:-1]):
        history.undo(own.first)
        assert own.first.read() == state
    assert not history.has(own.first)
    assert own.second.read() == states[2]


def test_an_earlier_sessions_corrections_are_undone_one_by_one(own):
    own.first.write(own.Corrections(own.regions, 3.0))
    for left in (own.Corrections(own.regions[:1], 3.0), own.Corrections((), 3.0), own.Corrections()):
        own.History().undo(own.first)
        assert own.first.read() == left


def test_a_damaged_file_is_named_and_never_replaced(own):
    own.first.write(own.Corrections(own.regions))
    (path,) = own.first.folder.iterdir()
    damaged = path.read_bytes()[:-9]
    path.write_bytes(damaged)
    with pytest.raises(own.CorrectionsError, match=r"corrections\.json cannot be read"):
        own.History().change(own.second, own.Corrections((), 1.0))
    assert path.read_bytes() == damaged
