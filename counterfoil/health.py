"""Probes, for load balancers and monitors.

None asks after Redis, the mail server or the file store. Orders can be approved without them, and
all servers share them, so a probe that failed with them would take every server out at once.
"""

from functools import cache

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache


@login_not_required
@never_cache
def liveness(request: HttpRequest) -> JsonResponse:
    """Not the database either: restarting this process would not bring it back."""
    return JsonResponse({"status": "ok"})


@login_not_required
@never_cache
def readiness(request: HttpRequest) -> JsonResponse:
    try:
        applied = MigrationRecorder(connection).applied_migrations()
    except DatabaseError:
        return JsonResponse({"status": "database_unavailable"}, status=503)

    if not _latest_migrations() <= applied.keys():
        return JsonResponse({"status": "database_not_migrated"}, status=503)
    return JsonResponse({"status": "ok"})


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return JsonResponse({"status": "database_unavailable"}, status=503)
    return JsonResponse({"status": "ok"})


@cache
def _latest_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.leaf_nodes())
