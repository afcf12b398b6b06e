"""Loads a SAM checkpoint. It imports torch, so the stages reach it through `remote`."""

from __future__ import annotations

import hashlib
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import torch
from segment_anything import SamAutomaticMaskGenerator, SamPredictor, sam_model_registry
from segment_anything.modeling import PromptEncoder, Sam
from segment_anything.utils.amg import coco_encode_rle, mask_to_rle_pytorch

from ...geometry.arrays import Array, Image
from ...spec.errors import InputError
from .memory import Memory
from .prompt import Prompt

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # timm's, about how MobileSAM imports it
    from mobile_sam import build_sam_vit_t

FULL_SIZE_PX = 1024
_PATCH_PX = 16
_VIT_BY_WIDTH = {768: "vit_b", 1024: "vit_l", 1280: "vit_h"}


Item = TypeVar("Item")
Value = TypeVar("Value")


class Model:
    """SAM on one device."""

    def __init__(self, checkpoint: Path, device: str, size_px: int, remembered: Memory) -> None:
        """Only MobileSAM heeds `size_px`: the other encoders have learnt their positions at the full size."""
        weights = read_weights(checkpoint)
        architecture = architecture_of(weights, checkpoint)
        sam = _empty_mobile_sam(size_px) if architecture == "mobile_sam" else sam_model_registry[architecture]()
        try:
            sam.load_state_dict(weights)
        except RuntimeError as error:
            raise _unknown(checkpoint) from error
        sam.image_encoder = _RememberingEncoder(sam.eval().image_encoder, remembered)
        self.remembered = remembered
        self._sam = sam.to(device)
        self._side_by_side = architecture == "mobile_sam" and device == "cpu"

    def each(self, job: Callable[[Item], Value], items: Iterable[Item], threads: int) -> list[Value]:
        with ThreadPoolExecutor(self.share_threads(threads)) as pool:
            return list(pool.map(job, items))

    def share_threads(self, threads: int) -> int:
        """How many pictures to work on at once.

        MobileSAM takes a picture per thread, which repeats to the bit. The large models need too much memory.
        """
        torch.set_num_threads(1 if self._side_by_side else threads)
        return threads if self._side_by_side else 1

    def predict(self, image: Image, prompt: Prompt) -> tuple[Array, Array]:
        """SAM's three readings of a prompt, as logits of the picture's size, and its score for each."""
        predictor = SamPredictor(self._sam)
        predictor.set_image(_rgb(image))
        points, labels = prompt.labelled_points() if len(prompt.foreground) else (None, None)
        logits, scores, _ = predictor.predict(points, labels, prompt.box, return_logits=True)
        return logits, scores

    @torch.no_grad()
    def readings(self, image: Image, prompt: Prompt) -> tuple[Array, Array]:
        """As `predict`, with a fourth reading in front: the one that SAM gives a prompt that is not ambiguous."""
        sam, predictor = self._sam, SamPredictor(self._sam)
        predictor.set_image(_rgb(image))

        def placed(pixels: Array) -> torch.Tensor:
            scaled = predictor.transform.apply_coords(pixels.reshape(-1, 2), predictor.original_size)
            return torch.as_tensor(scaled[None], dtype=torch.float32, device=sam.device)

        pixels, labels = prompt.labelled_points()
        points = (placed(pixels), torch.as_tensor(labels[None], device=sam.device)) if len(pixels) else None
        sparse, dense = sam.prompt_encoder(points, None if prompt.box is None else placed(prompt.box), None)
        positions = sam.prompt_encoder.get_dense_pe()
        coarse, scores = sam.mask_decoder.predict_masks(predictor.features, positions, sparse, dense)
        logits = sam.postprocess_masks(coarse, predictor.input_size, predictor.original_size)
        return logits[0].cpu().numpy(), scores[0].cpu().numpy()

    def generate(self, image: Image, grids: Sequence[Array], **settings: Any) -> list[dict[str, Any]]:
        """The records of the automatic mask generator, with binary masks."""
        generator = _Generator(self._sam, None, point_grids=grids, **settings)
        # It scales the points in float64, which MPS does not have.
        scale = generator.predictor.transform.apply_coords
        generator.predictor.transform.apply_coords = lambda *given: scale(*given).astype(np.float32)
        return generator.generate(_rgb(image))

    @staticmethod
    def run_lengths(masks: Iterable[Array], coco: bool) -> list[dict[str, Any]]:
        """As the generator's `uncompressed_rle` or `coco_rle` output has them."""
        plain = [mask_to_rle_pytorch(torch.from_numpy(mask)[None])[0] for mask in masks]
        return [coco_encode_rle(runs) for runs in plain] if coco else plain


def read_weights(checkpoint: Path) -> Mapping[str, Any]:
    """Tensors only: a checkpoint is a pickle, which could otherwise run code."""
    try:
        weights = torch.load(checkpoint, map_location="cpu", weights_only=True, mmap=True)
    except Exception as error:  # which one depends on where in the file the reader gives up
        raise InputError(
            f"{checkpoint} is damaged, or is not a PyTorch file of plain weights. "
            "Get a checkpoint with download-checkpoint."
        ) from error
    if not isinstance(weights, Mapping):
        raise _unknown(checkpoint)
    return weights


def architecture_of(weights: Mapping[str, Any], checkpoint: Path) -> str:
    """mobile_sam, vit_b, vit_l or vit_h, by the tensors and not by the file's name."""
    is_sam_hq = any(str(name).startswith("mask_decoder.hf_") for name in weights)
    if "mask_decoder.iou_token.weight" in weights and not is_sam_hq:
        if "image_encoder.layers.1.blocks.0.attn.attention_biases" in weights:
            return "mobile_sam"
        positions = weights.get("image_encoder.pos_embed")
        if isinstance(positions, torch.Tensor) and positions.shape[-1] in _VIT_BY_WIDTH:
            return _VIT_BY_WIDTH[positions.shape[-1]]
    raise _unknown(checkpoint)


def choose_device(wanted: str) -> str:
    present = {"cuda": torch.cuda.is_available(), "mps": torch.backends.mps.is_available(), "cpu": True}
    if wanted == "auto":
        return next(name for name, there in present.items() if there)
    if not present[wanted]:
        raise InputError(
            f"--device is {wanted}, but PyTorch {torch.__version__} finds no such GPU. Choose auto or cpu."
        )
    return wanted


def _unknown(checkpoint: Path) -> InputError:
    return InputError(
        f"{checkpoint} holds neither MobileSAM nor SAM ViT-B, L or H; SAM 2 and SAM-HQ are not read. "
        "Get a checkpoint with download-checkpoint."
    )


def _rgb(image: Image) -> Image:
    return np.ascontiguousarray(image) if image.ndim == 3 else np.dstack([image] * 3)


def _empty_mobile_sam(size_px: int) -> Sam:
    sam = build_sam_vit_t()
    encoder, grid = sam.image_encoder, size_px // _PATCH_PX
    # TinyViT attends within windows and has no absolute positions, so only its notes of the size must change.
    encoder.img_size = size_px
    for module in encoder.modules():
        if hasattr(module, "input_resolution"):
            module.input_resolution = tuple(side * size_px // FULL_SIZE_PX for side in module.input_resolution)

    def features(pixels: torch.Tensor) -> torch.Tensor:
        tokens = encoder.patch_embed(pixels)
        for layer in encoder.layers:
            tokens = layer(tokens)
        return encoder.neck(tokens.reshape(len(pixels), grid, grid, -1).permute(0, 3, 1, 2))

    encoder.forward_features = features
    sam.prompt_encoder = PromptEncoder(sam.prompt_encoder.embed_dim, (grid, grid), (size_px, size_px), 16)
    return sam


class _Generator(SamAutomaticMaskGenerator):
    def _process_crop(self, *arguments: Any) -> Any:
        """The original gives its boxes the wrong shape when it finds no mask, and later fails on that."""
        found = super()._process_crop(*arguments)
        found["crop_boxes"] = found["crop_boxes"].reshape(-1, 4)
        return found


class _RememberingEncoder(torch.nn.Module):
    """Embeds a picture once, whoever asks: a prompt, the automatic generator, or another building."""

    def __init__(self, encoder: Any, remembered: Memory) -> None:
        super().__init__()
        self.encoder, self.img_size, self._remembered = encoder, encoder.img_size, remembered

    def forward(self, pixels: torch.Tensor) -> torch.Tensor:
        def embed() -> dict[str, Array]:
            embedding = self.encoder(pixels.contiguous(memory_format=torch.channels_last))
            # Rounded on first use too, so that a result never depends on what was stored before.
            return {"embedding": embedding.half().contiguous().cpu().numpy()}

        key = hashlib.sha256(pixels.contiguous().cpu().numpy().data).hexdigest()
        return torch.from_numpy(self._remembered(key, embed)["embedding"]).to(pixels.device, torch.float32)
