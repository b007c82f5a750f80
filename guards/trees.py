"""Running a guard against a source tree, which may be the checkout or an exported commit."""

import json
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from benchmarks.faults.loopback import plain_environment

CHECKOUT = Path(__file__).resolve().parents[1]


class ProbeFailed(Exception):
    pass


@dataclass(frozen=True)
class Installation:
    tree: Path
    data_dir: Path
    variables: Mapping[str, str] = field(default_factory=dict)

    def run(self, function: str, *arguments: object) -> Any:
        """Call one of the guards' functions in a process that has this tree's code."""
        environment = {
            **plain_environment(),
            "COUNTERFOIL_DATA_DIR": str(self.data_dir),
            **self.variables,
        }
        with NamedTemporaryFile("r") as result:
            words = map(str, [self.tree, result.name, function, *arguments])
            process = subprocess.run(
                [sys.executable, "-m", "guards.probe", *words],
                cwd=CHECKOUT,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
            )
            if process.returncode:
                raise ProbeFailed(f"{function} failed:\n{process.stderr}")
            return json.load(result)
