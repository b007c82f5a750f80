"""Pages, and what every app's pages need to know about who is signed in."""
