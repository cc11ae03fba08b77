"""Marking a class's notebooks. Read grade.py first."""
