from django.urls import path
from django.views import View

urlpatterns = [path("setup/<str:token>/", View.as_view(), name="setup")]
