from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    # Authentication refuses a request without a key, and counts the key's rate.
    "DEFAULT_AUTHENTICATION_CLASSES": ["organization.api.authentication.KeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["foundation.api.parsing.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "foundation.api.negotiation.AlwaysJson",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "foundation.api.schema.ApiSchema",
    "EXCEPTION_HANDLER": "foundation.api.problems.handle_exception",
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Counterfoil",
    "DESCRIPTION": (
        "Purchase orders, receipts, invoices and payments. Decimals go out as strings, and come in "
        "as strings or numbers. Every error is an RFC 9457 problem document with a stable `code`."
    ),
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "PREPROCESSING_HOOKS": ["counterfoil.api.documentation.own_routes"],
    "POSTPROCESSING_HOOKS": ["foundation.api.schema.complete_components"],
}
