"""Results as people read them: blocks of words and tables, for a terminal, a page or a file."""
