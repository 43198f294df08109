"""Start wgpu-skybox from a checkout. `python run.py --help` lists the options."""

from app.cli import main_and_exit

if __name__ == "__main__":
    main_and_exit()
