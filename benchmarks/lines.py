"""How the time for each step of an order grows with its lines."""

import argparse
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from statistics import median

from benchmarks.comparison.hosting import scratch_database
from benchmarks.comparison.ours import ORDERS, RestApi, counterfoil
from benchmarks.comparison.work import WrongAnswer, check, lines_of, total_of

# Lines, and how many such orders.
SIZES = {100: 7, 1000: 3, 10_000: 1}


def life_of_an_order(api: RestApi, count: int) -> dict[str, float]:
    """Milliseconds for each step."""
    times = {}

    @contextmanager
    def step(name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        times[name] = (time.perf_counter() - start) * 1000

    with step("Create"):
        order_id = check(api.create(lines_of(count)), count).id
    with step("Submit and place"):
        check(api.place(order_id), count)

    order = api.client.get(f"{ORDERS}{order_id}/")
    rows = [{"order_line": line["id"], "quantity": line["quantity"]} for line in order["lines"]]
    with step("Receive"):
        api.client.post("/api/v1/receipts/", {"order": order_id, "lines": rows})

    head = {"order": order_id, "number": order["number"], "issue_date": order["order_date"]}
    with step("Enter and match an invoice"):
        invoice = api.client.post("/api/v1/invoices/", {**head, "lines": rows})
    if (invoice["match_status"], Decimal(invoice["total"])) != ("matched", total_of(count)):
        raise WrongAnswer(f"The invoice is {invoice['match_status']}, for {invoice['total']}.")

    with step("PDF"):
        pdf = api.client.download(f"{ORDERS}{order_id}/pdf/")
    if not pdf.startswith(b"%PDF"):
        raise WrongAnswer("That is no PDF.")
    return times


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.lines", description=__doc__)
    parser.add_argument("postgres_url", help="Of a user who may create databases.")

    with scratch_database(parser.parse_args().postgres_url) as url, counterfoil(url) as api:
        life_of_an_order(api, 10)
        runs = {
            count: [life_of_an_order(api, count) for _order in range(orders)]
            for count, orders in SIZES.items()
        }

    rows = [["ms (ms a line), by lines", *(f"{count:,}" for count in SIZES)]]
    rows.append(["---", *["--:"] * len(SIZES)])
    for name in runs[100][0]:
        middles = {count: median(times[name] for times in each) for count, each in runs.items()}
        rows.append([name, *(f"{ms:,.0f} ({ms / count:.2f})" for count, ms in middles.items())])
    sys.stdout.writelines(f"| {' | '.join(cells)} |\n" for cells in rows)


if __name__ == "__main__":
    main()
