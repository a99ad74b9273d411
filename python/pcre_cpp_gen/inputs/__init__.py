"""From what users type and save to a `SplitterSpec`: options, presets and three kinds of file."""

from .options import check_name
from .patterns_json import Preset, presets, read_patterns_json
from .request import make_spec

__all__ = ["Preset", "check_name", "make_spec", "presets", "read_patterns_json"]
