"""A released name for a part of `opensees_script`."""

from xlvd.dynamics.frame_model import FrameModel
from xlvd.procedures.exports.opensees import _model_data


def frame_data(model: FrameModel) -> str:
    return _model_data(model)
