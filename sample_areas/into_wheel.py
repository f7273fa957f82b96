"""A build hook that puts the Stevenson sample in the wheel, where `arcgis-route sample` finds it."""

from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SampleHook(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":  # such an install reads the checkout's own files
            return
        # Subfolders hold plans that someone has made in the checkout.
        for path in Path(self.root, "sample_areas", "stevenson").iterdir():
            if path.is_file() and not path.name.startswith("."):
                build_data["force_include"][str(path)] = f"arcgis_route/sample_area/{path.name}"
