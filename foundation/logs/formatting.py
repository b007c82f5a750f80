import json
import logging
import re
from datetime import UTC, datetime

from foundation.logs.context import current_labels

HIDDEN = "[hidden]"

# Libraries quote paths and URLs in their own messages, so every line is searched.
_SECRETS = re.compile(
    r"""
      (?P<link> /(?:setup|supplier|invitations?|password/reset/key)/ ) [^\s/'"]+
    | (?P<user> ://[^\s:/@]*: ) [^\s/]+ (?=@)
    | (?P<query> /\? ) [^\s'"]+
    """,
    re.VERBOSE,
)


def without_secrets(text: str) -> str:
    """Hide the token of a link, the password in a URL, and a query string."""
    return _SECRETS.sub(lambda found: (found["link"] or found["user"] or "/?") + HIDDEN, text)


class JsonFormatter(logging.Formatter):
    """A caller adds members with `extra={"facts": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": without_secrets(record.getMessage()),
            **current_labels(),
            **getattr(record, "facts", {}),
        }
        # Django logs some answers after the middleware has returned.
        if request_id := getattr(getattr(record, "request", None), "request_id", None):
            line["request_id"] = request_id
        if record.exc_info and record.exc_info[0]:
            line["exception"] = without_secrets(self.formatException(record.exc_info))
        return json.dumps(line, default=str)
