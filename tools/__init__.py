"""The build steps behind dev.py. They are not part of the package."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = ROOT / "nbs"
LIBRARY = ROOT / "spectest"
