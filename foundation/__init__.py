"""What every app builds on, one sub-package a job. Nothing here knows about purchasing."""
