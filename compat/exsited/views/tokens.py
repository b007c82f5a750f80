from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import FormParser
from rest_framework.request import Request
from rest_framework.views import APIView

from compat.encoding import exact_response
from compat.exsited.answers import shapes
from compat.exsited.reading.bodies import TokenSerializer
from compat.exsited.tokens import Token
from compat.exsited.views.base import ExsitedView
from foundation.api.credentials import Unauthenticated
from foundation.api.parsing import ExactJSONParser, check_length
from foundation.errors import Invalid
from foundation.requests.characters import check_address
from organization.api.authentication import admit_key
from organization.queries import usable_key


class TokenView(ExsitedView):
    parser_classes = (ExactJSONParser, FormParser)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """The credentials are in the body, and an answer that holds a token is never stored."""
        APIView.initial(self, request, *args, **kwargs)
        check_address(request._request)
        check_length(request)

    @extend_schema(
        operation_id="get_token", request=TokenSerializer, responses={200: shapes.TOKEN}, auth=[]
    )
    def post(self, request: Request) -> HttpResponse:
        """Exchange an API key, and its user's email, for a token that lasts an hour."""
        parsed = TokenSerializer.parse(request.data)
        parsed.refuse()
        values = parsed.values

        key = usable_key(values["client_secret"])
        if key is None or key.user.email != values["client_id"].lower():
            message = _("Give a valid API key as client_secret, and its user's email as client_id.")
            raise Unauthenticated("invalid_client", message)
        admit_key(key)

        is_refresh = values["grant_type"] == "refresh_token"
        if is_refresh and Token.REFRESH.key_of(values.get("refresh_token", "")) != key:
            message = _("This is not a current one of this key. Use client_credentials instead.")
            raise Invalid.field("refresh_token", "invalid_grant", message)

        response = exact_response(
            {
                "access_token": Token.ACCESS.issue(key),
                "refresh_token": Token.REFRESH.issue(key),
                "token_type": "Bearer",
                "expires_in": int(Token.ACCESS.value.total_seconds()),
            }
        )
        response["Cache-Control"] = "no-store"
        return response
