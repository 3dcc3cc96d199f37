"""Users' tables and the shipped regions."""
