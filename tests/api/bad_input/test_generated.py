"""Schemathesis against our own OpenAPI description: no 500, and no answer outside it.

API_EXAMPLES is the number of requests for each operation.
"""

import os
from collections import Counter
from copy import deepcopy
from importlib import import_module

import hypothesis
import pytest
from django.test.client import ClientHandler
from hypothesis import HealthCheck, Phase
from hypothesis import strategies as st

from tests.support.chance import dice
from tests.support.operations import MULTIPART
from tests.support.samples import check_as_on_commit, undone

pytestmark = pytest.mark.slow

EXAMPLES = int(os.environ.get("API_EXAMPLES", "2"))

# At the edges of what is stored. The schema says only "decimal", which Schemathesis does not know.
FIGURES = ["0", "-1", "3", "0.005", "0.0000000001", "99.99", "100", "2147483648", "100000000000000"]
DAYS = ["0001-01-01", "1900-01-01", "2024-02-29", "2199-12-31", "9999-12-31"]


@pytest.fixture
def schemathesis(monkeypatch):
    # Importing it silences Hypothesis's reports, which other tests need back.
    printer = hypothesis.core.RepresentationPrinter
    monkeypatch.setattr(hypothesis.core, "RepresentationPrinter", printer)
    return import_module("schemathesis")


class Application:
    """Counterfoil in this process and this transaction. Every request is undone."""

    def __init__(self):
        self.handler = ClientHandler()

    def __call__(self, environ, start_response):
        with undone():
            response = self.handler(environ)
            content = response.getvalue()
            if response.status_code < 300 and environ["REQUEST_METHOD"] != "GET":
                check_as_on_commit()

        start_response(f"{response.status_code} {response.reason_phrase}", list(response.items()))
        return [content]


class Grounding:
    """Made-up ids and codes would all stop at the first look-up, so most give way to real ones."""

    def __init__(self, samples, operation):
        self.real_values = samples.real_values
        self.sample, self.all_ids = samples.working(operation), samples.all_ids(operation)
        self.random = dice(operation)
        self.formats = {
            path[-1]: variants[0].get("format")
            for media_type in operation.media_types
            for path, variants in operation.fields(media_type).items()
        }

    def apply(self, case):
        if self.chance(0.95):
            is_suited = self.chance(0.75)
            case.path_parameters = dict(
                self.sample.ids if is_suited else self.random.choice(self.all_ids)
            )
        if self.chance(0.8):
            case.headers = {}
        if self.chance(0.9):
            case.query = self.merged({}, dict(case.query or {}))
        if isinstance(case.body, dict) and self.chance(0.9):
            case.body = self.merged(self.body_for(case.media_type), case.body)

    def body_for(self, media_type):
        body = deepcopy(self.sample.body)
        if media_type == MULTIPART and "file" in body:
            body["file"] = import_module("schemathesis.transport.serialization").Binary(
                body["file"]
            )
        return body

    def merged(self, sound, made_up, name=""):
        """What is sound, with a few of the made-up values in it."""
        if isinstance(made_up, dict):
            result = dict(sound) if isinstance(sound, dict) else {}
            few = self.random.randint(1, 3) if result or not name else len(made_up)
            for each in self.random.sample(sorted(made_up), min(few, len(made_up))):
                result[each] = self.merged(result.get(each), made_up[each], each)
            return result
        if isinstance(made_up, list):
            first = sound[0] if sound and isinstance(sound, list) else None
            return [self.merged(first, item, name) for item in made_up]

        edges = {"decimal": FIGURES, "date": DAYS}.get(self.formats.get(name))
        choices = self.real_values.get(name) or edges
        return self.random.choice(choices) if choices and self.chance(0.8) else made_up

    def chance(self, share):
        return self.random.random() < share


def generated(strategy, count):
    cases = []

    @hypothesis.settings(
        max_examples=count,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @hypothesis.given(strategy)
    def collect(case):
        cases.append(case)

    collect()
    return cases


def cases_for(schemathesis, described, samples, operation):
    """The request that is known to work, and then those that Schemathesis makes up."""
    grounding = Grounding(samples, operation)
    sample = grounding.sample
    body = {"body": grounding.body_for(sample.media_type), "media_type": sample.media_type}
    yield described.Case(path_parameters=sample.ids, **(body if operation.media_types else {}))

    modes = schemathesis.GenerationMode
    strategy = st.one_of([described.as_strategy(mode) for mode in (modes.POSITIVE, modes.NEGATIVE)])
    for case in generated(strategy, EXAMPLES):
        grounding.apply(case)
        yield case


def faults_in(schemathesis, case, response):
    checks = schemathesis.checks
    try:
        case.validate_response(
            response,
            checks=[
                checks.not_a_server_error,
                checks.status_code_conformance,
                checks.content_type_conformance,
                checks.response_schema_conformance,
            ],
        )
    except schemathesis.errors.FailureGroup as group:
        sent = f"{case.method} {case.path} {case.query!a} {case.headers!a} {case.body!a}"
        yield f"{sent[:1000]}\n" + "\n".join(str(each)[:600] for each in group.exceptions)


def test_no_answer_is_a_500_or_outside_the_schema(schemathesis, samples):
    application, key = Application(), {"Authorization": f"Bearer {samples.key}"}
    schema = schemathesis.openapi.from_dict(samples.description)
    schema.app = application
    schema.config.update(base_url="http://localhost")
    schema.config.generation.update(with_security_parameters=False)

    faults, statuses, successes = [], Counter(), Counter()
    for operation in samples.operations:
        described = schema[operation.path][operation.method]
        for case in cases_for(schemathesis, described, samples, operation):
            response = case.call(headers=key)
            faults += faults_in(schemathesis, case, response)
            statuses[response.status_code] += 1
            successes[str(operation)] += response.status_code < 300

    twice = sum(count > 1 for count in successes.values())
    print(f"\n{statuses.total()} requests: {sorted(statuses.items())}")  # noqa: T201
    print(f"{len(+successes)} operations gave a 2xx, {twice} to a generated request")  # noqa: T201
    assert not faults, "\n\n".join(faults)
    assert len(+successes) == len(samples.operations)
    assert twice > len(samples.operations) / 3
