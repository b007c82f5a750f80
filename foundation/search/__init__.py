"""Finding documents by any part of a word, through an index, however many there are."""
