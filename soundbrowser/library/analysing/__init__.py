"""Turning files into descriptions, and keeping those."""
