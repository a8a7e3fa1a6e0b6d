"""Replies as words, tables and pictures, for the command line, the page and the reports."""
