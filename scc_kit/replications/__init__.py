"""The studies of each paper, in a folder each. Unlike a paper's own code, a study may call any method."""
