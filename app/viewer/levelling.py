"""A preview while the horizon is levelled: the camera turns until the sky is resampled."""

import math
from dataclasses import replace

from ..layouts.extent import Pose, canvas_from_world
from ..scene.camera import angles_from_direction, orbit_pose
from ..scene.scene import Scene


def previewed(scene: Scene, pose_deg: Pose, time_s: float) -> Scene:
    """Return a scene of the sky alone, with the camera turned to imitate the pose `pose_deg`."""
    turn = scene.turn[:3, :3]
    old_from_new = canvas_from_world(scene.sky.pose_deg).T @ canvas_from_world(pose_deg)
    camera = turn.T @ old_from_new @ turn @ scene.camera_at(time_s, 1).world_from_view[:3, :3]
    yaw, pitch = angles_from_direction(-camera[:, 2])
    right, up, _ = orbit_pose(yaw, pitch, 0, 0)[:3, :3].T @ camera[:, 1]
    roll = math.degrees(math.atan2(right, up))
    scene = replace(scene, yaw=yaw, pitch=pitch, roll=roll, orbit_rad_per_s=0.0)
    scene = replace(scene, mesh=None, model="none", setting="alone", ground=None)
    return replace(scene, grid=False, no_sky=False)
