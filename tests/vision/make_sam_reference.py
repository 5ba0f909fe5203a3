"""Writes sam_reference.json with `transformers.Sam2Model`, which is no dependency of ours.

python tests/vision/make_sam_reference.py [FOLDER OF THE MODEL]
"""

import json
import sys
from pathlib import Path

import numpy as np
import skimage.data
import torch
from transformers import Sam2Model

model = Sam2Model.from_pretrained((sys.argv[1:] or ["facebook/sam2.1-hiera-tiny"])[0]).eval()
pixels = skimage.data.astronaut().repeat(2, 0).repeat(2, 1) / 255
pixels = (pixels - (0.485, 0.456, 0.406)) / (0.229, 0.224, 0.225)
on, off, box = [[0.44, 0.25], [0.4, 0.6]], [[0.85, 0.3]], [0.05, 0.03, 0.72, 0.99]


def readings(points, labels, **more):
    points = {
        "input_points": 1024 * torch.tensor([[points]]),
        "input_labels": torch.tensor([[labels]]),
    }
    return model(image_embeddings=features, **points, **more)


def sampled(result):
    logits = result.pred_masks[0, 0, :, 5::23, 7::19].double().numpy()
    return {
        "logits": logits.round(3).tolist(),
        "scores": result.iou_scores[0, 0].double().numpy().round(4).tolist(),
    }


with torch.no_grad():
    features = model.get_image_embeddings(torch.tensor(np.float32(pixels)).permute(2, 0, 1)[None])
    click = readings(on[:1], [1])
    prior, corners = click.pred_masks[:, 0, :1], 1024 * torch.tensor([[box]])
    again = readings(on + off, [1, 1, 0], input_boxes=corners, input_masks=prior)
stored = {"on": on, "off": off, "box": box, "click": sampled(click), "again": sampled(again)}
Path(__file__).with_name("sam_reference.json").write_text(json.dumps(stored))
