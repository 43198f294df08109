# The README's commands, on each desktop. `--frames` closes the window that nobody is there to close.
name: README
on: [push, pull_request]
permissions:
  contents: read

jobs:
  run-and-test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"

      - name: Install software adapters and a virtual display
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y mesa-vulkan-drivers libegl1 libgl1 libgl1-mesa-dri xvfb xdotool

      - name: Run
        if: runner.os != 'Windows'
        run: python3 -m venv .venv && .venv/bin/pip install -q -r requirements.txt && .venv/bin/python run.py --frames 10

      - name: Test
        if: runner.os != 'Windows'
        run: python3 -m venv .venv && .venv/bin/pip install -q -e ".[test]" && .venv/bin/pytest -n 2

      - name: Run, in cmd
        if: runner.os == 'Windows'
        shell: cmd
        env:
          PY_PYTHON: "3.13"
        run: |
          py -m venv .venv
          .venv\Scripts\pip install -q -r requirements.txt
          .venv\Scripts\python run.py --frames 10

      - name: Test, in PowerShell 5
        if: runner.os == 'Windows'
        shell: powershell
        run: |
          .venv\Scripts\pip install -q -e ".[test]"
          .venv\Scripts\pytest -n 2
