"""Trains the default detector's judge on lies planted in simulated plants and real records."""
