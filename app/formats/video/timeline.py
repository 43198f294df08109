"""One clock for a video's picture and sound, whatever times its file stores.

Stored times can go wrong in two ways, and each has its cure:

- Where files were joined end to end, the clock starts again. Each *part* is moved as a whole, sound
  and picture alike, to follow the part before.
- Where clips overlap, a few times repeat or go back. The frames keep their order, and are given the
  same times, sorted and made distinct.

A gap is kept, so the frame before it is held. Nothing is decoded here.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .packets import packets_of, placed, tick_of

IN_STEP_S = 0.01  # sound may stray this far from its time, which nobody can see or hear
_LONGEST_GAP_S = 10.0  # in MPEG-TS, a longer jump ahead is a join. FFmpeg has the same limit
_LONGEST_OVERLAP_S = 1.0  # a longer jump back is a join
_SOUND_PADDING_S = 0.15  # encoders add up to this much silence around a clip, which may overlap
_TIE_IN_FRAMES = 0.1  # a shorter step is a repeated time, which a muxer may have nudged apart
_GAP_IN_FRAMES = 1.5  # a longer step than this has room for a missing frame
_FRAMES_PER_GAP = 20  # with more gaps than one in this many, the frame rate is simply uneven


class _Stamp(NamedTuple):
    """What a file stores about one packet of the picture."""

    position: int
    tick: int
    decoding_tick: int | None
    length: int
    is_key: bool
    is_shown: bool  # an MP4 may hide the frames before its start, which others still refer to
    is_corrupt: bool


class _SoundStamp(NamedTuple):
    position: int
    start_s: float
    length_s: float


class Timeline:
    """The true time of every packet, from the file's present position to its end."""

    def __init__(self, file: Any, stream: Any, frame_rate: Fraction, lacks_times: bool) -> None:
        self._tick_s: Fraction = stream.time_base
        self._frame_ticks = max(round(1 / (frame_rate * self._tick_s)), 1)
        stamps, sounds = self._read(file, stream, lacks_times)
        self._is_corrupt = any(each.is_corrupt for each in stamps)
        self._parts = self._split(stamps, sounds, file.format.name)
        self._part_positions = [part[0].position for part in self._parts]
        part_numbers = {index: self._parts_of(sound) for index, sound in sounds.items()}
        self._shifts = self._find_shifts(sounds, part_numbers)

        # For each stream of sound, when each of its packets starts.
        self.sound_starts_s = {
            index: np.array([each.start_s for each in sound])
            + np.array(self._shifts or [0])[part_numbers[index]] * float(self._tick_s)
            for index, sound in sounds.items()
        }
        self.sound_end_s = max(
            (
                self.sound_starts_s[index][-1] + sound[-1].length_s
                for index, sound in sounds.items()
            ),
            default=0.0,
        )
        self.ticks: list[int] = []  # when each frame starts, in order
        # The true tick of each packet whose stored one is wrong, by its position and stored tick.
        self.moved: dict[tuple[int, int], int] = {}
        # Where frames share a time, only decoding can order them. These are the ticks for each such
        # group of frames, by the tick of its key frame.
        self.tied_groups: dict[int, list[int]] = {}
        self._in_file_order: dict[int, int] = {}
        self._key_ticks: list[int] = []
        self._key_positions: list[int] = []
        self._join_ticks: set[int] = set()
        self.end_tick = 0
        self._deal_times()

    def key_frame_by(self, tick: int) -> tuple[int, int]:
        """Return the tick and the byte position of the last key frame at or before `tick`."""
        place = bisect_right(self._key_ticks, tick) - 1
        return (self._key_ticks[place], self._key_positions[place]) if place >= 0 else (tick, 0)

    def in_file_order(self, tick: int) -> int:
        """Return a frame's tick if frames are shown in the order in which they are stored."""
        return self._in_file_order.get(tick, tick)

    def first_gap(self, ticks: Sequence[int]) -> tuple[int, int] | None:
        """Return the ticks around the first place where an otherwise even video lacks frames."""
        steps = np.diff(ticks)
        places = np.flatnonzero(steps > _GAP_IN_FRAMES * self._frame_ticks).tolist()
        gaps = [(ticks[n], ticks[n + 1]) for n in places if ticks[n + 1] not in self._join_ticks]
        is_even = len(gaps) <= len(steps) // _FRAMES_PER_GAP
        return gaps[0] if gaps and (is_even or self._is_corrupt) else None

    def _read(
        self, file: Any, stream: Any, lacks_times: bool
    ) -> tuple[list[_Stamp], dict[int, list[_SoundStamp]]]:
        stamps, sounds = [], defaultdict(list)
        for packet, position in placed(packets_of(file, stream, *file.streams.audio)):
            if packet.stream.index == stream.index:
                stamp = _Stamp(
                    position=position,
                    tick=packet.dts if lacks_times else tick_of(packet),
                    decoding_tick=packet.dts,
                    length=packet.duration or self._frame_ticks,
                    is_key=packet.is_keyframe,
                    is_shown=not packet.is_discard,
                    is_corrupt=packet.is_corrupt,
                )
                stamps.append(stamp)
            else:
                tick_s = float(packet.time_base)
                start_s, length_s = tick_of(packet) * tick_s, (packet.duration or 0) * tick_s
                sounds[packet.stream.index].append(_SoundStamp(position, start_s, length_s))
        return stamps, dict(sounds)

    def _split(
        self, stamps: list[_Stamp], sounds: dict[int, list[_SoundStamp]], container: str
    ) -> list[list[_Stamp]]:
        """Split the video packets into parts where the clock restarts. MP4 and AVI never do."""
        parts: list[list[_Stamp]] = []
        latest = 0
        for stamp in stamps:
            if not parts or self._is_join(parts[-1], latest, stamp, sounds, container):
                parts.append([])
                latest = stamp.tick
            parts[-1].append(stamp)
            latest = max(latest, stamp.tick)
        return parts

    def _is_join(
        self,
        part: list[_Stamp],
        latest: int,
        stamp: _Stamp,
        sounds: dict[int, list[_SoundStamp]],
        container: str,
    ) -> bool:
        tick_s = float(self._tick_s)
        jump_s = (stamp.tick - latest) * tick_s
        if container.startswith("matroska"):
            is_restart = stamp.tick <= part[0].tick or -jump_s > _LONGEST_OVERLAP_S
            return stamp.is_key and jump_s < 0 and is_restart
        if container != "mpegts":
            return False
        if jump_s <= 0:  # presentation times often go back, but decoding times do so only at a join
            before, now = part[-1].decoding_tick, stamp.decoding_tick
            back_s = 0 if before is None or now is None else (before - now) * tick_s
            return back_s > (0 if stamp.is_key else _LONGEST_OVERLAP_S)
        if jump_s < _LONGEST_GAP_S + self._frame_ticks * tick_s:
            return False
        # If there is sound in the middle of the jump, it is a held frame and not a join.
        middle_s = latest * tick_s + jump_s / 2
        heard = (each.start_s for sound in sounds.values() for each in sound)
        return not any(abs(start_s - middle_s) < jump_s / 4 for start_s in heard)

    def _parts_of(self, sound: list[_SoundStamp]) -> list[int]:
        """Return the number of the part that each packet of this sound belongs to."""
        numbers: list[int] = []
        number, end_s = 0, None
        for stamp in sound:
            if end_s is None or abs(stamp.start_s - end_s) > _SOUND_PADDING_S:
                by_position = max(bisect_right(self._part_positions, stamp.position) - 1, number)
                # A part's first sound may be stored just before its first frame.
                is_early = by_position == number and end_s is not None
                if is_early and self._leads_into(number + 1, stamp):
                    by_position += 1
                number = by_position
            numbers.append(number)
            end_s = stamp.start_s + stamp.length_s
        return numbers

    def _leads_into(self, number: int, stamp: _SoundStamp) -> bool:
        """Tell whether this sound is stored after all the frames of the part before `number`."""
        return number < len(self._parts) and stamp.position > self._parts[number - 1][-1].position

    def _find_shifts(
        self, sounds: dict[int, list[_SoundStamp]], part_numbers: dict[int, list[int]]
    ) -> list[int]:
        """Return how many ticks later each part must be, to follow the one before."""
        heard_s: dict[int, list[float]] = defaultdict(list)
        for index, sound in sounds.items():
            for stamp, number in zip(sound, part_numbers[index], strict=True):
                heard_s[number] += [stamp.start_s, stamp.start_s + stamp.length_s]
        shifts = [0] if self._parts else []
        for number in range(1, len(self._parts)):
            end = max(each.tick + each.length for each in self._parts[number - 1])
            step = end - min(each.tick for each in self._parts[number])
            if heard_s[number - 1] and heard_s[number]:  # sound may outlast the picture
                sound_step = (max(heard_s[number - 1]) - min(heard_s[number])) / self._tick_s
                if (sound_step - step) * self._tick_s > _SOUND_PADDING_S:
                    step = round(sound_step)
            shifts.append(shifts[-1] + step)
        return shifts

    def _deal_times(self) -> None:
        """Sort the times, make them distinct, and assign them to the frames in display order."""
        shown = [
            (stamp, stamp.tick + shift)
            for part, shift in zip(self._parts, self._shifts, strict=True)
            for stamp in part
            if stamp.is_shown
        ]
        if not shown:
            return
        wanted = np.array([tick for _, tick in shown])
        counted = np.arange(len(shown))
        self.ticks = (np.maximum.accumulate(np.sort(wanted) - counted) + counted).tolist()
        # All that is stored before a key frame is shown before all that is stored after it.
        groups = np.cumsum([stamp.is_key for stamp, _ in shown])
        firsts = {part[0].position for part in self._parts[1:]}
        order = np.lexsort((wanted, groups))
        is_tie = (np.diff(wanted[order]) < _TIE_IN_FRAMES * self._frame_ticks) & (
            np.diff(groups) == 0
        )
        tied = set(groups[1:][is_tie].tolist())
        for tick, number in zip(self.ticks, order.tolist(), strict=True):
            stamp, _ = shown[number]
            if tick != stamp.tick:
                self.moved[stamp.position, stamp.tick] = tick
            if tick != self.ticks[number]:
                self._in_file_order[tick] = self.ticks[number]
            if stamp.is_key:
                self._key_ticks.append(tick)
                self._key_positions.append(stamp.position)
            if stamp.is_key and groups[number] in tied:
                stop = np.searchsorted(groups, groups[number], side="right")
                self.tied_groups[tick] = self.ticks[number:stop]
            if stamp.position in firsts:
                self._join_ticks.add(tick)
            self.end_tick = tick + stamp.length
