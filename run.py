"""Start wgpu-skybox from a checkout. `python run.py --help` lists the options.

To see how a skybox is drawn, read examples/tutorial.py, which is the whole frame in one file.
The app draws the same frame with app/loop.py, the render loop, and app/renderer.py, the pass.
"""

from app.cli import main_and_exit

if __name__ == "__main__":
    main_and_exit()
