"""point-features: a copy of any cloud, with the shape of each point's neighbourhood."""

from __future__ import annotations

from pathlib import Path

from ...formats.base.destination import destination
from ...formats.clouds.foreign_cloud import LAS_SUFFIXES, ForeignCloud
from ...methods.evaluate.features import features_of
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.research.comparison import FeatureInput


def point_features(source: FeatureInput, listener: Listener) -> dict[str, str | int]:
    out = destination(source.out, LAS_SUFFIXES, [source.cloud])
    cloud = ForeignCloud(Path(source.cloud))
    count = len(cloud.points)
    if count <= source.neighbours:
        raise InputError(
            f"{source.cloud} has {count} points, too few for {source.neighbours} neighbours each. "
            "Lower --neighbours, or give a larger cloud."
        )
    features = vars(features_of(cloud.points, source.neighbours, lambda done: listener(Progress(0.9 * done))))
    cloud.write(out, features)
    listener(Progress(1.0))
    listener(Message(f"Added {', '.join(features)} to {count} points. Result: {out}"))
    return {"out": str(out), "points": count}
