from hypothesis import HealthCheck, settings

# The same examples on every run, and no wall-clock limits.
settings.register_profile(
    "headtx", derandomize=True, deadline=None, database=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("headtx")
