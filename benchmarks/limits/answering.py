"""Hands one saved request to the WSGI application, and prints the answer.

It exits with 0 for an answer below 400, with 1 for a refusal, and with 2 for a server's error.
"""

import json
import sys
from contextlib import closing
from pathlib import Path
from typing import Any
from wsgiref.util import setup_testing_defaults

from counterfoil.wsgi import application


def main(folder: Path) -> int:
    statuses: list[str] = []

    def start_response(status: str, *_headers: Any) -> Any:
        statuses.append(status)

    with (folder / "body").open("rb") as body:
        environ = {**json.loads((folder / "environ").read_text()), "wsgi.input": body}
        setup_testing_defaults(environ)
        answer: Any = application(environ, start_response)
        with closing(answer):
            sys.stdout.buffer.write(f"{statuses[0]}\n".encode())
            sys.stdout.buffer.writelines(answer)

    return {"4": 1, "5": 2}.get(statuses[0][0], 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
