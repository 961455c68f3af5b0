"""The compiled timing engine: from machines and orders to optimal times."""
