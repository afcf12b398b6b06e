import inspect
from pathlib import Path

import numpy as np
import pytest
from checkout import VIT_B_WEIGHTS, WEIGHTS

from sam_recon.methods.segment.parts import find_parts, regular_grids
from sam_recon.methods.segment.prompts import Prompt
from sam_recon.spec.building.importance import PartOptions
from sam_recon.spec.errors import InputError
from sam_recon.store.cache import Cache

if not WEIGHTS.is_file():
    pytest.skip("needs SAM and its test weights: run `make sam`", allow_module_level=True)

import segment_anything
import torch
import transformers
from pycocotools import mask as coco

from sam_recon.methods.segment.memory import LastOnly
from sam_recon.methods.segment.model import Model, architecture_of, choose_device, read_weights
from sam_recon.methods.segment.remote import RemoteModel
from sam_recon.native.library_process import process_of

torch.set_num_threads(1)  # its threads spin while they wait for a core, which the suites beside this one hold

WINDOW, DOOR = np.zeros((2, 120, 160), bool)
WINDOW[20:60, 20:70] = DOOR[40:110, 100:135] = True
FACADE = np.select([WINDOW[..., None], DOOR[..., None]], [(40, 60, 200), (20, 110, 30)], (190, 120, 90)).astype(
    np.uint8
)
MOBILE_SAM = WEIGHTS.with_name("mobile_sam.pt")
EVERYWHERE = np.s_[0:120, 0:160]
BOX = Prompt(np.array([16.0, 16, 74, 64]))


def iou(a, b):
    return (a & b).sum() / (a | b).sum()


def test_sam_2_is_the_model_that_transformers_loads(tmp_path):
    (tmp_path / "model.safetensors").symlink_to(WEIGHTS)
    config = transformers.Sam2Config(
        vision_config={"backbone_feature_sizes": [[128, 128], [64, 64], [32, 32]]},
        prompt_encoder_config={"image_size": 512},
    )
    published = transformers.Sam2Model.from_pretrained(tmp_path, config=config)
    given = transformers.Sam2Processor(transformers.Sam2ImageProcessor(size={"height": 512, "width": 512}))(
        images=FACADE, input_boxes=[[BOX.box.tolist()]], return_tensors="pt"
    )
    with torch.no_grad():
        found = published(**given)
    expected = torch.nn.functional.interpolate(found.pred_masks[0], FACADE.shape[:2], mode="bilinear")[0].numpy()
    logits, scores = Model(WEIGHTS, "cpu", 512, LastOnly()).predict(FACADE, BOX)
    assert scores == pytest.approx(found.iou_scores[0, 0].numpy(), abs=0.02)
    assert iou(logits > 0, expected > 0) > 0.99


def test_vit_b_runs_in_segment_anything_once_its_tensors_are_renamed():
    model = Model(VIT_B_WEIGHTS, "cpu", 512, LastOnly())
    for prompt, true in ((BOX, WINDOW), (Prompt(foreground=np.array([[117.0, 75]])), DOOR)):
        logits, scores = model.readings(FACADE, prompt)
        assert iou(logits[0] > 0, true) > 0.95 and scores[0] > 0.9
    with torch.device("meta"):
        original = segment_anything.sam_model_registry["vit_b"]().state_dict()
    assert {name: own.shape for name, own in read_weights(VIT_B_WEIGHTS).items()} == {
        name: own.shape for name, own in original.items()
    }


@pytest.mark.skipif(not MOBILE_SAM.is_file(), reason=f"needs download-checkpoint --model mobile_sam --out {MOBILE_SAM}")
def test_a_checkpoint_of_mobile_sam_still_works():
    logits, scores = Model(MOBILE_SAM, "cpu", 512, LastOnly()).predict(FACADE, BOX)
    assert iou(logits[scores.argmax()] > 0, WINDOW) > 0.9


@pytest.mark.parametrize("image", [FACADE, FACADE[..., 2]], ids=["colour", "grey"])
def test_a_box_finds_the_window_and_the_stored_embedding_gives_the_same(tmp_path, image):
    first, scores = Model(WEIGHTS, "cpu", 512, Cache(tmp_path)).predict(image, BOX)
    assert iou(first[scores.argmax()] > 0, WINDOW) > 0.9
    (stored,) = tmp_path.glob("*.npz")
    written = stored.stat().st_mtime_ns
    assert np.array_equal(Model(WEIGHTS, "cpu", 512, Cache(tmp_path)).predict(image, BOX)[0], first)
    assert stored.stat().st_mtime_ns == written


def test_the_generator_finds_both_parts(tmp_path):
    options = PartOptions(points_per_side=4, crop_n_layers=1, min_mask_region_area=10)
    model = Model(WEIGHTS, "cpu", 512, Cache(tmp_path))
    parts = find_parts(model, FACADE, EVERYWHERE, np.ones_like(DOOR), regular_grids(options), options)
    assert all(max(iou(mask, true) for mask in parts.masks) > 0.85 for true in (WINDOW, DOOR))
    assert parts.scores.min() > 0.75 and parts.stabilities.min() >= 0.85


@pytest.mark.parametrize(("wanted", "least_score"), [(False, 0.5), (True, 1)])
def test_no_part_at_all_is_a_result(tmp_path, wanted, least_score):
    options = PartOptions(points_per_side=1, pred_iou_thresh=least_score, stability_score_thresh=1, crop_n_layers=1)
    model = Model(WEIGHTS, "cpu", 128, Cache(tmp_path))
    noise = np.random.default_rng(0).integers(256, size=FACADE.shape, dtype=np.uint8)
    parts = find_parts(model, noise, EVERYWHERE, np.full(DOOR.shape, wanted), regular_grids(options), options)
    assert np.array_equal(parts.labels(DOOR), DOOR)


def test_every_setting_of_the_generator_is_a_parameter():
    settings = set(inspect.signature(segment_anything.SamAutomaticMaskGenerator).parameters) - {"model"}
    assert settings == {declared.name for declared in PartOptions.parameters()} - {"part_preset"}
    thesis = PartOptions(part_preset="thesis", box_nms_thresh=0.5).settled()
    assert (thesis.points_per_side, thesis.box_nms_thresh) == (32, 0.5)
    published = segment_anything.utils.amg.build_all_layer_point_grids(32, 1, 2)
    assert np.vstack(regular_grids(thesis)) == pytest.approx(np.vstack(published))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_run_lengths_decode_to_the_mask():
    assert np.array_equal(segment_anything.utils.amg.rle_to_mask(Model.run_lengths([DOOR], coco=False)[0]), DOOR)
    assert np.array_equal(coco.decode(Model.run_lengths([DOOR], coco=True)[0]), DOOR)


@pytest.mark.parametrize("name", ["vit_b", "vit_l", "vit_h"])
def test_a_large_model_is_recognised_by_its_tensors(name):
    with torch.device("meta"):
        weights = segment_anything.sam_model_registry[name]().state_dict()
    assert architecture_of(weights, Path("mobile_sam.pt")) == name


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_checkpoint_cannot_run_code(tmp_path):
    torch.save({"weight": Trap(tmp_path / "sprung")}, tmp_path / "sam.pt")
    with pytest.raises(InputError, match="plain weights"):
        read_weights(tmp_path / "sam.pt")
    assert not (tmp_path / "sprung").exists()


def test_a_truncated_or_foreign_checkpoint_is_named(tmp_path):
    path = tmp_path / "sam.pt"
    path.write_bytes(WEIGHTS.read_bytes()[:100_000])
    with pytest.raises(InputError, match=r"sam\.pt is damaged"):
        read_weights(path)
    for foreign in ({"fc.weight": torch.ones(2)}, {**read_weights(WEIGHTS), "mask_decoder.hf_token": torch.ones(2)}):
        torch.save(foreign, path)
        with pytest.raises(InputError, match="none of the models"):
            architecture_of(read_weights(path), path)


@pytest.mark.parametrize(("cuda", "mps", "chosen"), [(True, True, "cuda"), (False, True, "mps"), (False, False, "cpu")])
def test_a_gpu_is_taken_if_present_and_never_silently_replaced(monkeypatch, cuda, mps, chosen):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: cuda)
    monkeypatch.setattr(torch.backends.mps, "is_available", lambda: mps)
    assert choose_device("auto") == chosen
    if not cuda:
        with pytest.raises(InputError, match="--device is cuda"):
            choose_device("cuda")


def test_in_its_own_process_the_model_gives_the_same_bits_and_is_freed_with_its_stand_in():
    remote, local = (kind(WEIGHTS, "cpu", 256, LastOnly()) for kind in (RemoteModel, Model))
    there, here = (
        model.each(lambda image, model=model: model.readings(image, BOX), [FACADE, FACADE[::-1].copy()], 1)
        for model in (remote, local)
    )
    assert all(np.array_equal(a, b) for pair in zip(there, here) for a, b in zip(*pair))
    assert not np.array_equal(there[0][0], there[1][0])

    number = remote._number
    del remote
    with pytest.raises(KeyError):
        for _ in range(100):  # calls run side by side, so the first may overtake the release
            process_of("torch").call("methods.segment.service:ask", number, "share_threads", (1,), {})
