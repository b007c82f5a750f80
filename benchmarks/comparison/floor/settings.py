from counterfoil.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.comparison.floor.views"
# Counterfoil's models do not load without this one.
MIDDLEWARE = ["allauth.account.middleware.AccountMiddleware"]
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
}
