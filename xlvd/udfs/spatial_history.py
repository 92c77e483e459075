"""Time history of a structure in space, member by member."""

from typing import Annotated

import numpy as np

from xlvd.dynamics.spatial import SpatialModel, SpatialResponse
from xlvd.errors import warn
from xlvd.hazard.record import Record
from xlvd.structure.spatial import RigidFloor
from xlvd.udfs import spatial_tables as tables
from xlvd.udfs.declaration import udf
from xlvd.udfs.frames import Table, storey_table
from xlvd.udfs.plan_history import component, pair_of
from xlvd.udfs.spatial_model import spatial_links, spatial_structure
from xlvd.udfs.time_history import Damping, PDelta, ScaleFactor, response_to


@udf(unit="m, g, kN, rad")
def VD_SPATIAL_THA(
    joints: Annotated[tuple[tables.JointRow, ...], tables.joints_argument],
    floors: Annotated[tuple[RigidFloor, ...], tables.rigid_floors_argument],
    sections: Annotated[tuple[tables.SectionRow, ...], tables.sections_argument],
    members: Annotated[tuple[tables.MemberRow, ...], tables.members_argument],
    dampers: Annotated[tuple[tables.DamperRow, ...], tables.dampers_argument],
    record_x: Annotated[Record, component("X")],
    record_y: Annotated[Record, component("Y")],
    damping: Damping = 0.05,
    scale_factor: ScaleFactor = 1.0,
    p_delta: PDelta = False,
    options: Annotated[tables.SpatialOptions | None, tables.spatial_options_argument] = None,
) -> Table:
    """Nonlinear time history of a structure in space: a header, then each storey's peaks.

    Columns: storey; drift_x and drift_y at the centre of mass; edge_drift_x and edge_drift_y at the
    worst joint; damper_force, damper_stroke, column_axial, beam_rotation, column_rotation (both
    plastic); drift_ratio and acceleration at the worst edge; damper_velocity, shear_x, shear_y,
    column_moment, and uplift of a support, in storey 1. A collapse gives #N/A with its reason.
    """
    options = options or tables.SpatialOptions()
    structure = spatial_structure(joints, floors, sections, members, options)
    links = spatial_links(structure, dampers)
    model = SpatialModel(structure, links, damping, p_delta, options.periods)
    if p_delta and not (any(each.load for each in joints) or any(each.load for each in members)):
        warn("P-Δ does nothing, since there is no gravity load: give load in joints or members")
    response = response_to(model, pair_of(record_x, record_y), scale_factor)
    assert isinstance(response, SpatialResponse) and response.members
    assert response.uplift is not None
    peaks, x, y = response.members, response.along["X"], response.along["Y"]
    return storey_table(
        drift_x=response.centre_drift[0],
        drift_y=response.centre_drift[1],
        edge_drift_x=x.drift,
        edge_drift_y=y.drift,
        damper_force=response.damper_force,
        damper_stroke=response.damper_stroke,
        column_axial=model.largest_by_storey(
            np.maximum(peaks.compression, peaks.tension), "column"
        ),
        beam_rotation=model.largest_by_storey(peaks.rotation, "beam"),
        column_rotation=model.largest_by_storey(peaks.rotation, "column"),
        drift_ratio=response.drift_ratio,
        acceleration=response.acceleration,
        damper_velocity=response.damper_velocity,
        shear_x=x.total_shear,
        shear_y=y.total_shear,
        column_moment=model.largest_by_storey(peaks.moment, "column"),
        uplift=np.eye(len(floors))[0] * response.uplift.max(),
    )
