"""The objectives: their values, local steps and bounds. No search lives here."""
