"""`headtx calibrate`: as-found readings, the adjustment, as-left readings, and their record."""
