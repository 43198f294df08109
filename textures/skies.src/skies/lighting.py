"""The two times of day at which the court is rendered."""

from dataclasses import dataclass

from .mesh import Vec3


@dataclass(frozen=True)
class Lighting:
    sun_yaw_deg: float
    sun_pitch_deg: float
    sunlight: Vec3  # Irradiance above the air. It doubles as exposure and white balance.
    sky_gain: float  # Above 1, brightens the sky and lifts the shadows, as a photographer would.
    haze_per_km: float  # Aerosol scattering at sea level.
    cumulus_threshold: float  # In deviations of the weather map: higher means fewer clouds.
    cloud_gain: float  # Below 1, holds sunlit clouds back so that they keep their shape.
    cirrus_opacity: float
    weather_seed: float
    lamplight: Vec3  # Intensity of each lantern.
    underfoot_rays: int  # Shadow rays per sample of the near floor. Dappled shade needs many.


AFTERNOON = Lighting(
    sun_yaw_deg=-148,
    sun_pitch_deg=35,
    sunlight=(5.9, 5.8, 5.9),
    sky_gain=1.75,
    haze_per_km=0.006,
    cumulus_threshold=1.0,
    cloud_gain=0.85,
    cirrus_opacity=0.24,
    weather_seed=0.3,
    lamplight=(0, 0, 0),
    underfoot_rays=6,
)
SUNSET = Lighting(
    sun_yaw_deg=-113,
    sun_pitch_deg=3.0,
    sunlight=(21, 20, 24),
    sky_gain=1.55,
    haze_per_km=0.007,
    cumulus_threshold=1.15,
    cloud_gain=0.52,
    cirrus_opacity=0.55,
    weather_seed=0.4,
    lamplight=(5.5, 2.6, 0.8),
    underfoot_rays=2,
)
