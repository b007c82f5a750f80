"""Records a release, and holds later code to it. See docs/releases.md."""
