"""What all methods share, and the kit's own methods."""
