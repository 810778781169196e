"""Obtaining catalogue files from the mirror and the servers, and keeping them."""
