import socket

import pytest
from redis import Redis

from foundation.rates import seconds_to_wait
from foundation.shared_rates import SharedCounts
from tests.support.processes import wait_until


def test_calls_to_one_machine_count_on_another(redis_url):
    one, other = SharedCounts(redis_url), SharedCounts(redis_url)
    for _call in range(100_000):
        one.tally("key", 3600)

    redis = Redis.from_url(redis_url)
    wait_until(lambda: redis.get("counterfoil:rate:key") == b"100000", "the calls to be reported")
    wait_until(lambda: other.tally("key", 3600)[0] > 100_000, "the other machine to learn of them")
    assert other.tally("another key", 3600)[0] == 1
    assert 0 < redis.ttl("counterfoil:rate:key") <= 3600


def test_a_silent_redis_holds_up_no_call_and_the_limit_still_applies(settings):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.RATES_REDIS_URL = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        waits = [seconds_to_wait("key", "3/hour")]
        line, _address = silent.accept()

        with line:
            assert line.recv(10_000)
            waits += [seconds_to_wait("key", "3/hour") for _call in range(3)]

            # Had any call waited, the client would have given up on this line and closed it.
            line.setblocking(False)
            with pytest.raises(BlockingIOError):
                while line.recv(10_000):
                    pass

    assert [bool(wait) for wait in waits] == [False, False, False, True]
