"""The calibration study: how often each test rejects a hypothesis that is true."""
