"""From key presses to commands, on any keyboard layout.

A command follows the character that was typed, so M is the key marked M. Flying follows the
places of W, A, S and D on a US keyboard, so that they always lie under one hand.
"""

from collections.abc import Collection

from .actions import Actions
from .controls import Controls
from .host import Host
from .keys import run_key


class Keyboard:
    """Pairs each key press with the character that it types.

    A window names a key by its position on a US keyboard, and sends the character in a later event.
    """

    def __init__(self, host: Host, controls: Controls, actions: Actions) -> None:
        self._host, self._controls, self._actions = host, controls, actions
        self._awaiting_character: str | None = None  # the key that went down last
        self._typed_by: dict[str, str] = {}  # for each key that is down, what it typed

    def press(self, key: str, modifiers: Collection[str], now_s: float) -> None:
        self._awaiting_character = None
        is_printable = len(key) == 1 and key != " "
        if "Control" in modifiers or "Meta" in modifiers:
            marked = self._host.character_on(key) if is_printable else key
            run_key(self._actions, f"ctrl+{marked if marked.isascii() else key}")
        elif "Alt" in modifiers or ("Shift" in modifiers and not is_printable):
            return
        elif "Shift" not in modifiers and self._controls.can_fly_with(key):
            self._controls.key_down(key, now_s)
        elif is_printable and self._host.names_keys_by_place:
            self._awaiting_character, self._typed_by[key] = key, ""
        else:
            self._run(key, key, now_s)

    def type(self, character: str, modifiers: Collection[str], now_s: float) -> None:
        key, self._awaiting_character = self._awaiting_character, None
        if key is None:  # a held key is repeating, or its press has been dealt with
            return
        # Cyrillic and Greek keyboards type no Latin letters, and French ones no unshifted digits.
        is_other_letter = character.isalpha() and not character.isascii()
        is_number_row = key.isdigit() and "Shift" not in modifiers and character not in "+-"
        is_down = key in self._typed_by
        self._run(key, key if is_other_letter or is_number_row else character.lower(), now_s)
        if not is_down:
            self.release(key, now_s)

    def release(self, key: str, now_s: float) -> None:
        self._controls.key_up(self._typed_by.pop(key, key), now_s)

    def _run(self, key: str, meaning: str, now_s: float) -> None:
        if not self._controls.can_fly_with(meaning):  # flying goes by key position, not character
            self._typed_by[key] = meaning
            self._controls.key_down(meaning, now_s)
        run_key(self._actions, meaning)
