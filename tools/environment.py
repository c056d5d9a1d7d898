"""Make a virtual environment with one version of Blender's bpy wheel and the development tools.

python3 tools/environment.py FOLDER [4.2|4.5|5.2|5.3]
"""

from __future__ import annotations  # any Python 3 may run this, to find the one that bpy needs

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

TOOLS = Path(__file__).resolve().parent

# Each Blender's Python, and the wheels that match what it ships.
BLENDERS = {
    "4.2": ("3.11", ["bpy==4.2.23", "numpy==1.24.*", "scipy==1.15.3"]),
    "4.5": ("3.11", ["bpy==4.5.18", "numpy==1.26.*", "scipy==1.15.3"]),
    "5.2": ("3.13", ["bpy==5.2.4", "numpy==2.3.*", "scipy==1.17.1"]),
    "5.3": ("3.13", ["bpy==5.3.1", "numpy==2.3.*", "scipy==1.17.1"]),
}
# What `import bpy` loads, by Debian package.
LIBRARIES = {
    "libx11-6": "libX11.so.6",
    "libxrender1": "libXrender.so.1",
    "libxfixes3": "libXfixes.so.3",
    "libxi6": "libXi.so.6",
    "libxext6": "libXext.so.6",
    "libxkbcommon0": "libxkbcommon.so.0",
    "libsm6": "libSM.so.6",
    "libice6": "libICE.so.6",
    "libgl1": "libGL.so.1",
    "libxxf86vm1": "libXxf86vm.so.1",
    "libgomp1": "libgomp.so.1",
}
# What the GPU back end draws with, on a machine that has no graphics card.
GPU_LIBRARIES = {"libegl1": "libEGL.so.1", "libegl-mesa0": "libEGL_mesa.so.0"}
VULKAN_LIBRARIES = {"libvulkan1": "libvulkan.so.1", "mesa-vulkan-drivers": "libvulkan_lvp.so"}  # for Blender 5.3


def missing(libraries: dict[str, str]) -> list[str]:
    packages = []
    for package, library in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            packages.append(package)
    return packages


def install_libraries(drivers: dict[str, str]) -> None:
    packages = missing(LIBRARIES) + missing(drivers)
    if not packages:
        return
    packages.append("libgl1-mesa-dri")
    if os.geteuid() == 0 and shutil.which("apt-get"):
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update"], check=False)
        subprocess.run(["apt-get", "install", "-y", "--no-install-recommends", *packages], env=quiet)
    advice = f"On Debian or Ubuntu:\n    sudo apt-get install {' '.join(packages)}"
    if absent := missing(LIBRARIES):
        sys.exit(f"Blender needs {', '.join(LIBRARIES[package] for package in absent)}. {advice}")
    if missing(drivers):
        print(f"The GPU back end needs a driver, and Mesa's is not installed. {advice}")


def find_python(version: str) -> str | None:
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    candidates = [sys.executable, f"python{version}", *sorted(pyenv.glob(f"versions/{version}.*/bin/python"))]
    for candidate in map(str, candidates):
        if shutil.which(candidate):
            answer = subprocess.run([candidate, "--version"], capture_output=True, text=True).stdout
            if answer.startswith(f"Python {version}."):
                return candidate
    return None


def make_environment(folder: Path, blenders: list[str]) -> None:
    """Use the first of `blenders` whose Python is installed. Do nothing if the folder is up to date."""
    sources = [TOOLS / "environment.py", *sorted(TOOLS.glob("*.txt")), TOOLS.parent / "pyproject.toml"]
    wanted = hashlib.sha256(repr([TOOLS, blenders, [path.read_bytes() for path in sources]]).encode())
    stamp = folder / "luxinverse.stamp"
    if stamp.is_file() and stamp.read_text() == wanted.hexdigest():
        return
    for blender in blenders:
        version, wheels = BLENDERS[blender]
        if python := find_python(version):
            break
    else:
        versions = " or ".join(BLENDERS[blender][0] for blender in blenders)
        sys.exit(f"Blender's bpy wheel needs Python {versions}. Install it, and put it on the PATH.")
    if subprocess.run([python, "-m", "venv", str(folder)]).returncode:
        sys.exit(f"Cannot make {folder}. On Debian or Ubuntu:\n    sudo apt-get install python{version}-venv")
    pip = [str(folder / "bin" / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    print(f"Installing Blender {blender} and the development tools into {folder} (about 1 GB).", flush=True)
    if subprocess.run([*pip, "-c", "tools/constraints.txt", *wheels, "-e", ".[dev]"], cwd=TOOLS.parent).returncode:
        sys.exit(f"pip could not fill {folder}; its message is above.")
    stamp.write_text(wanted.hexdigest())


if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(BLENDERS):
        sys.exit(__doc__)
    if sys.platform == "linux":
        install_libraries(GPU_LIBRARIES | (VULKAN_LIBRARIES if "5.3" in sys.argv[2:] else {}))
    make_environment(Path(sys.argv[1]).absolute(), sys.argv[2:] or ["4.5", "5.2"])
