"""The first SAM, with a ViT or MobileSAM's encoder, through segment-anything."""

from __future__ import annotations

from typing import Any

import torch
from segment_anything import SamPredictor, sam_model_registry
from segment_anything.modeling import Sam

from ...geometry.arrays import Array
from .embedding import embedding
from .memory import Memory
from .prompt import Prompt
from .weights import Weights


class Network:
    def __init__(self, architecture: str, weights: Weights, device: str, size_px: int, remembered: Memory) -> None:
        """Only MobileSAM heeds `size_px`: the ViTs have learnt their positions at the full size."""
        if architecture == "mobile_sam":
            from .mobile_sam import mobile_sam  # timm takes seconds to import

            sam = mobile_sam(weights, size_px)
        else:
            sam = sam_model_registry[architecture]()
            sam.load_state_dict(weights)
        sam.image_encoder = _RememberingEncoder(sam.eval().image_encoder, remembered)
        self._sam: Sam = sam.to(device)

    def predictor(self) -> Predictor:
        return Predictor(self._sam)


class Predictor(SamPredictor):
    @torch.no_grad()
    def readings(self, prompt: Prompt) -> tuple[torch.Tensor, torch.Tensor]:
        """All four, as logits of the picture's size, and a score for each."""

        def placed(pixels: Array) -> torch.Tensor:
            scaled = self.transform.apply_coords(pixels.reshape(-1, 2), self.original_size)
            return torch.as_tensor(scaled[None], dtype=torch.float32, device=self.device)

        sam, (pixels, labels) = self.model, prompt.labelled_points()
        points = (placed(pixels), torch.as_tensor(labels[None], device=self.device)) if len(pixels) else None
        sparse, dense = sam.prompt_encoder(points, None if prompt.box is None else placed(prompt.box), None)
        coarse, scores = sam.mask_decoder.predict_masks(self.features, sam.prompt_encoder.get_dense_pe(), sparse, dense)
        return sam.postprocess_masks(coarse, self.input_size, self.original_size)[0], scores[0]


class _RememberingEncoder(torch.nn.Module):
    def __init__(self, encoder: Any, remembered: Memory) -> None:
        super().__init__()
        self.encoder, self.img_size, self._remembered = encoder, encoder.img_size, remembered

    def forward(self, pixels: torch.Tensor) -> torch.Tensor:
        return embedding(pixels, lambda given: [self.encoder(given)], self._remembered)[0]
