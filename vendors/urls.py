from django.urls import path
from django.views import View

app_name = "vendors"
urlpatterns = [path("<uuid:pk>/", View.as_view(), name="detail")]
