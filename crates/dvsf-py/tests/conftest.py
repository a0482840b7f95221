import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def program():
    """Runs the program that `cargo test` built, and gives its text and its JSON."""
    path = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "dvsf"

    def run(*arguments):
        command = [path, *map(str, arguments), "--seed", "1"]
        text, keys = (
            subprocess.run(command + more, capture_output=True, check=True).stdout for more in ([], ["--json"])
        )
        return text.decode(), json.loads(keys)

    return run
