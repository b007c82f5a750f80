"""Requests a second, and p99, as 1, 8 and 32 clients create or read 10-line orders."""

import argparse
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from benchmarks.comparison.hosting import scratch_database
from benchmarks.comparison.ours import RestApi, counterfoil
from benchmarks.comparison.timing import SMALL, Times
from benchmarks.comparison.work import Order, check, lines_of

CLIENTS = (1, 8, 32)

Call = Callable[[RestApi], Order]


def measure(name: str, database_url: str, seconds: float) -> None:
    def create(client: RestApi) -> Order:
        return client.create(lines_of(SMALL))

    with counterfoil(database_url) as api:
        order_id = create(api).id
        calls: dict[str, Call] = {"create": create, "read": lambda client: client.read(order_id)}
        for work, call in calls.items():
            _under_load(api, call, clients=8, seconds=1)
            cells = [_under_load(api, call, clients=count, seconds=seconds) for count in CLIENTS]
            _say(f"{name}, {work}", *cells)


def _under_load(api: RestApi, call: Call, *, clients: int, seconds: float) -> str:
    began = time.perf_counter()

    def keep_calling(client: RestApi) -> list[float]:
        samples = []
        while (start := time.perf_counter()) < began + seconds:
            check(call(client), SMALL)
            samples.append((time.perf_counter() - start) * 1000)
        client.close()
        return samples

    with ThreadPoolExecutor(clients) as pool:
        each = pool.map(keep_calling, [RestApi(api.server, api.key) for _client in range(clients)])
        times = Times([sample for samples in each for sample in samples])

    rate = len(times.samples) / (time.perf_counter() - began)
    return f"{rate:,.0f} ({times.percentile(99):,.0f})"


def _say(*cells: str) -> None:
    sys.stdout.write(f"| {' | '.join(cells)} |\n")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.throughput", description=__doc__)
    parser.add_argument("postgres_url", help="Of a user who may create databases.")
    parser.add_argument("--seconds", type=float, default=6, help="For each figure. Default: 6.")
    options = parser.parse_args()

    _say("Requests a second (p99, ms), by clients", *map(str, CLIENTS))
    _say("---", *["--:"] * len(CLIENTS))
    with scratch_database(options.postgres_url) as url:
        measure("PostgreSQL", url, options.seconds)
    measure("SQLite", "", options.seconds)


if __name__ == "__main__":
    main()
