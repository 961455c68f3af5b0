"""One door for each chapter: all that its lessons use, under one name."""
