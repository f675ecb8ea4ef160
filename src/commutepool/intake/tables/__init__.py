"""Every kind of table file, read into rows of text."""
