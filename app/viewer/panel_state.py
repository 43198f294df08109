"""What the keys have asked of the panel. It needs no ImGui, as the panel is optional."""

from dataclasses import dataclass


@dataclass
class PanelState:
    exists: bool = False
    is_shown: bool = True
    shows_help: bool = False
    wants_file: bool = False  # the panel opens the dialog in its next frame
