from wsgiref.util import setup_testing_defaults

import pytest

from counterfoil.wsgi import application


@pytest.mark.parametrize(
    ("parameter", "status"),
    [
        *(("charset=hex", "400"), ("charset=idna", "400"), ("a*=none'en'%41", "400")),
        *(("charset=latin-1", "200"), ("charset=unheard-of", "200")),
    ],
)
@pytest.mark.django_db(transaction=True)
def test_a_charset_that_reads_no_text_is_refused_at_every_door(parameter, status):
    environ = {"PATH_INFO": "/livez", "QUERY_STRING": "a=1", "CONTENT_TYPE": f"text/x; {parameter}"}
    setup_testing_defaults(environ)

    statuses = []
    body = b"".join(application(environ, lambda line, headers: statuses.append(line[:3])))

    assert statuses == [status]
    assert (b"charset" in body) == (status == "400")
