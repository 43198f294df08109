"""Running commands in turn, checking that they agree, and reporting their times."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
Command = Sequence[object]
OURS: Command = [sys.executable, HERE.parent / "run.py"]
FACES = ("px", "nx", "py", "ny", "pz", "nz")
AGREEMENT_DB = 30  # a face that is turned, or a frame that is late, scores about 20


def job(name: str, *arguments: object) -> Command:
    return [sys.executable, HERE / "jobs.py", name, *arguments]


def ask(name: str, *arguments: object) -> str:
    return subprocess.check_output([*map(str, job(name, *arguments))], text=True)


@cache
def made(name: str, *sizes: int) -> str:
    """An input, made once."""
    return ask(name, *sizes).strip()


def measure(command: Command) -> tuple[float, float]:
    """Seconds from start to exit, and peak memory in GB."""
    started = time.perf_counter()
    process = subprocess.Popen([*map(str, command)])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_maxrss * unit / 1e9


def report(title: str, seconds: dict[str, list[float]], notes: dict[str, str]) -> None:
    """The ratio is of medians. Its range is that of the ratios round by round."""
    print(f"\n{title}")
    ours = seconds.get("ours")
    for name, times in seconds.items():
        scale, unit = (1, "s") if median(times) > 0.5 else (1000, "ms")
        middle, low, high = (scale * pick(times) for pick in (median, min, max))
        line = f"  {name:26}{f'{middle:.3g} {unit} ({low:.3g} to {high:.3g})':28}"
        if ours and name != "ours":
            ratios = [theirs / mine for theirs, mine in zip(times, ours, strict=True)]
            line += f"{median(times) / median(ours):.2f}x ours "
            line += f"({min(ratios):.2f} to {max(ratios):.2f})  "
        print(line + notes.get(name, ""), flush=True)


def agreement(psnr_db: float) -> str:
    if psnr_db < AGREEMENT_DB:
        sys.exit(f"the outputs differ ({psnr_db:.1f} dB), so the times mean nothing")
    return f"agrees at {psnr_db:.1f} dB"


def race(title: str, commands: dict[str, Command], rounds: int, outputs: Sequence[str]) -> None:
    """Each command writes `outputs` into a folder that has its name."""
    for name in commands:
        Path(name).mkdir(exist_ok=True)
    _, *results = (  # the first round fills the caches
        {name: measure(command) for name, command in commands.items()} for _ in range(rounds + 1)
    )
    notes = {name: f"{max(result[name][1] for result in results):.2f} GB" for name in commands}
    for name in commands.keys() - {"ours", "floor"}:
        notes[name] += ", " + agreement(float(ask("compare", "ours", name, *outputs)))
    report(title, {name: [result[name][0] for result in results] for name in commands}, notes)


def in_one_process(title: str, name: str, *arguments: object) -> None:
    result = json.loads(ask(name, *arguments))
    notes = {peer: agreement(psnr_db) for peer, psnr_db in result.get("psnr", {}).items()}
    report(title, result["seconds"], notes)
    for runner, note in result.get("notes", {}).items():
        fastest_ms = 1000 * min(result["seconds"][runner])
        print(f"  {runner:26}fastest {fastest_ms:.1f} ms; {note}")
