"""One subpackage for each paper: its operators, search, plans and studies."""
