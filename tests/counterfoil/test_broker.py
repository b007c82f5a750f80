from contextlib import suppress

from kombu import Connection
from redis import Redis, RedisError


def test_a_worker_keeps_its_slot_when_redis_fails_as_it_takes_a_job(redis_url, settings):
    with Connection(
        redis_url, transport_options=settings.CELERY_BROKER_TRANSPORT_OPTIONS
    ) as broker:
        queue = broker.SimpleQueue("jobs")
        queue.consumer.qos(prefetch_count=1)
        queue.put("a job")
        message = queue.get_nowait()
        assert not queue.channel.qos.can_consume()

        with Redis.from_url(redis_url) as redis:
            redis.config_set("min-replicas-to-write", 1)
            # Celery logs the failure and goes on.
            with suppress(RedisError):
                message.ack()
            redis.config_set("min-replicas-to-write", 0)

        assert queue.channel.qos.can_consume()
