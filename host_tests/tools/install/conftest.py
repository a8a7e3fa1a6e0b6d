from host_tests.rp2040.desk import own_pc  # noqa: F401
