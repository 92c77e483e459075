"""Released names for parts of `opensees_script`."""

from xlvd.dynamics.plan import PlanModel
from xlvd.procedures.exports._opensees.planes import of_plan
from xlvd.procedures.exports.opensees import _model_data


def edge_names(plan: PlanModel) -> list[str]:
    return [each["name"] for each in of_plan(plan).drifts]


def plan_data(plan: PlanModel) -> str:
    return _model_data(plan)
