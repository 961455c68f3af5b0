"""Checks of the site. They run from .ci/run, after `python start.py site`."""
