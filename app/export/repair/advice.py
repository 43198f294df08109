"""Warnings of a repair that a sky needs, or that would do nothing to it."""

from ...base.spelling import spelled
from ...detect.seam_report import report_seam
from ...options.repairs import Repairs
from ...sky.model import Sky
from .seam import joined_panorama


def repair_advice(sky: Sky, repairs: Repairs, is_for_engine: bool) -> list[str]:
    """Return the warnings. Repairs are suggested only for an engine, whose sky must be whole."""
    advice = []
    if is_for_engine and sky.extent and not repairs.holes:
        advice.append(
            "the picture does not cover the whole sphere, so the sky has black holes; "
            f"{spelled('repair', 'holes')} fills them"
        )
    if panorama := joined_panorama(sky):
        if is_for_engine and not repairs.seam and report_seam(panorama).is_open:
            advice.append(
                "the sky has an open seam, where the picture's left and right edges join; "
                f"{spelled('repair', 'seam')} blends it"
            )
    elif repairs.seam:
        advice.append(
            f"{spelled('repair', 'seam')} does nothing here; it is for a panorama whose left and "
            "right edges join"
        )
    return advice
