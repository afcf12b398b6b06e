"""SAM 2 on single pictures, through transformers."""

from __future__ import annotations

from typing import Any

import torch
from torch.nn.functional import interpolate
from transformers import Sam2Config, Sam2Model

from ...geometry.arrays import Array, Image
from .embedding import embedding
from .memory import Memory
from .prompt import Prompt
from .weights import Weights

_BACKBONES = {
    "sam2_tiny": {"blocks_per_stage": [1, 2, 7, 2], "global_attention_blocks": [5, 7, 9]},
    "sam2_small": {"blocks_per_stage": [1, 2, 11, 2], "global_attention_blocks": [7, 10, 13]},
}
_STRIDES_PX = (4, 8, 16)
_MEAN, _DEVIATION = torch.tensor([[123.675, 116.28, 103.53], [58.395, 57.12, 57.375]])[:, :, None, None]


class Network:
    mask_threshold = 0.0

    def __init__(self, architecture: str, weights: Weights, device: str, size_px: int, remembered: Memory) -> None:
        config = Sam2Config(
            vision_config={
                "backbone_config": {"model_type": "sam2_hiera_det_model", **_BACKBONES[architecture]},
                "backbone_feature_sizes": [[size_px // stride] * 2 for stride in _STRIDES_PX],
            },
            prompt_encoder_config={"image_size": size_px},
            mask_decoder_config={"dynamic_multimask_via_stability": False},
        )
        with torch.device("meta"):  # spares filling it with random numbers
            sam = Sam2Model(config)
        # The checkpoint also holds the memory with which SAM 2 follows an object through a video.
        needed = sam.state_dict()
        sam.load_state_dict({name: tensor.float() for name, tensor in weights.items() if name in needed}, assign=True)
        self.sam, self.size_px, self.remembered = sam.eval().to(device), size_px, remembered

    def predictor(self) -> Predictor:
        return Predictor(self)


class Predictor:
    """It has the part of segment-anything's SamPredictor that the automatic generator uses."""

    def __init__(self, network: Network) -> None:
        self.model, self.device, self.transform = network, network.sam.device, _Stretch(network.size_px)
        self.reset_image()

    def reset_image(self) -> None:
        self._features: list[torch.Tensor] = []
        self._shape = (0, 0)

    @torch.no_grad()
    def set_image(self, image: Image) -> None:
        """SAM 2 has learnt from pictures that were stretched to a square, and not padded."""
        pixels = torch.tensor(image).permute(2, 0, 1)[None].float()
        square = interpolate(pixels, (self.model.size_px,) * 2, mode="bilinear", antialias=True)
        levelled = ((square - _MEAN) / _DEVIATION).to(self.device)
        self._features = embedding(levelled, self.model.sam.get_image_embeddings, self.model.remembered)
        self._shape = image.shape[0], image.shape[1]

    def readings(self, prompt: Prompt) -> tuple[torch.Tensor, torch.Tensor]:
        """All four, as logits of the picture's size, and a score for each."""

        def placed(pixels: Array) -> torch.Tensor:
            stretched = self.transform.apply_coords(pixels.reshape(-1, 2), self._shape)
            return torch.as_tensor(stretched, dtype=torch.float32, device=self.device)

        pixels, labels = prompt.labelled_points()
        given: dict[str, torch.Tensor] = {}
        if len(pixels):
            given["input_points"] = placed(pixels)[None, None]
            given["input_labels"] = torch.as_tensor(labels[None, None], device=self.device)
        if prompt.box is not None:
            given["input_boxes"] = placed(prompt.box).reshape(1, 1, 4)
        logits, scores = zip(*(self._decoded(several, **given) for several in (False, True)))
        return torch.cat(logits, dim=1)[0], torch.cat(scores, dim=1)[0]

    def predict_torch(
        self, points: torch.Tensor, labels: torch.Tensor, multimask_output: bool, return_logits: bool
    ) -> tuple[torch.Tensor, torch.Tensor, None]:
        """`points` are (prompts, points of each, 2), and already stretched."""
        logits, scores = self._decoded(multimask_output, input_points=points[None].float(), input_labels=labels[None])
        return logits if return_logits else logits > self.model.mask_threshold, scores, None

    @torch.no_grad()
    def _decoded(self, several: bool, **prompts: Any) -> tuple[torch.Tensor, torch.Tensor]:
        found = self.model.sam(image_embeddings=self._features, multimask_output=several, **prompts)
        return interpolate(found.pred_masks[0], self._shape, mode="bilinear"), found.iou_scores[0]


class _Stretch:
    def __init__(self, size_px: int) -> None:
        self._size_px = size_px

    def apply_coords(self, pixels: Array, shape: tuple[int, int]) -> Array:
        return pixels * [self._size_px / shape[1], self._size_px / shape[0]]
