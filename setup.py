"""Hand the version, description and requirements in settings.ini to pip."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import setup

parser = ConfigParser(interpolation=None)
parser.read_string(Path(__file__).with_name("settings.ini").read_text("utf-8"))
settings = parser["DEFAULT"]

setup(
    version=settings["version"],
    description=settings["description"],
    license_expression=settings["license"],
    install_requires=settings["requirements"].strip().splitlines(),
    extras_require={
        extra: settings[f"{extra}_requirements"].strip().splitlines()
        for extra in ("dask", "dev", "formats", "tutorials")
    },
)
