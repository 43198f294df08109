"""All that Dear ImGui draws over the picture. The viewer runs without it too."""

from .panel import Panel

__all__ = ["Panel"]
