"""One file for each section of the performance page. Each has ``run() -> list[Table]``."""
