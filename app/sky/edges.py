"""The first notebooks import `report_edges` from here."""

from ..detect.seam_report import report_edges

__all__ = ["report_edges"]
